// SPDX-License-Identifier: GPL-2.0
/*
 * Buffer objects are those of the shmem helper, with three additions.
 *
 * They have a limit. Their pages count for no process, so if they filled the memory, the OOM
 * killer would pick processes that have nothing to do with them.
 *
 * The objects that were used last stay pinned and mapped, so that flipping between a few of them
 * maps nothing. The others are pinned only while they are in use, and can go to swap.
 *
 * A client's mapping gets all its pages at once, since a page fault is slow in a guest.
 */

#include <linux/cleanup.h>
#include <linux/dma-resv.h>
#include <linux/iosys-map.h>
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/shmem_fs.h>
#include <linux/swap.h>

#include <drm/drm_gem_shmem_helper.h>

#include "gem.h"

/* Buffers may have this many pages for each page that they leave available. */
#define VCKMS_GEM_SHARE		3
#define VCKMS_GEM_RUN_ORDER	6
/* The cache holds this many objects of any size, and more within its part of all memory. */
#define VCKMS_CACHE_MIN_OBJECTS	3
#define VCKMS_CACHE_MAX_PAGES	(totalram_pages() / 16)

/**
 * struct vckms_gem - a buffer object
 * @shmem: the helper's object, whose reservation lock guards the other members
 * @counted: the object has its pages, and they are part of vckms_gem_pages
 * @cache_entry: its place in the cache, which the cache's lock guards too
 * @cached_pin: the cache holds a pin
 * @cached_map: the kernel mapping that the cache holds, if any
 */
struct vckms_gem {
	struct drm_gem_shmem_object shmem;
	bool counted;
	struct list_head cache_entry;
	bool cached_pin;
	struct iosys_map cached_map;
};

#define to_vckms_gem(object) container_of(object, struct vckms_gem, shmem.base)

/* All devices share the limit and the cache. */
static atomic_long_t vckms_gem_pages;
/* This lock keeps two new objects from counting on the same free memory. */
static DEFINE_MUTEX(vckms_gem_growth_lock);

/**
 * struct vckms_cache - the objects that stay pinned or mapped after their use
 * @trim_lock: keeps an object from being freed while it is evicted
 * @lock: guards the members below
 * @oldest_first: the objects
 * @objects: their number
 * @pages: their total size
 */
static struct vckms_cache {
	struct mutex trim_lock;
	spinlock_t lock;
	struct list_head oldest_first;
	unsigned long objects, pages;
} vckms_cache = {
	.trim_lock = __MUTEX_INITIALIZER(vckms_cache.trim_lock),
	.lock = __SPIN_LOCK_UNLOCKED(vckms_cache.lock),
	.oldest_first = LIST_HEAD_INIT(vckms_cache.oldest_first),
};

static long vckms_gem_size(const struct vckms_gem *gem)
{
	return gem->shmem.base.size >> PAGE_SHIFT;
}

/* Returns whether @gem is within the limit, once @missing more pages have been allocated. */
static bool vckms_gem_fits(const struct vckms_gem *gem, long missing)
{
	long swappable = global_node_page_state(NR_ACTIVE_ANON) +
			 global_node_page_state(NR_INACTIVE_ANON);
	long left = si_mem_available() + min(swappable, get_nr_swap_pages()) - missing;

	return atomic_long_read(&vckms_gem_pages) + vckms_gem_size(gem) <= VCKMS_GEM_SHARE * left;
}

static void vckms_gem_count(struct vckms_gem *gem)
{
	atomic_long_add(vckms_gem_size(gem), &vckms_gem_pages);
	gem->counted = true;
}

/*
 * User-Mode Linux maps each run of consecutive pages with a system call of its host. shmem takes
 * single pages, which the allocator hands out in the reverse of the order in which they were
 * freed. So this frees a block from its end, just before shmem asks. If that goes wrong, the
 * runs are only shorter.
 */
static void vckms_gem_allocate_runs(struct vckms_gem *gem)
{
	struct address_space *mapping = gem->shmem.base.filp->f_mapping;
	const long run = 1 << VCKMS_GEM_RUN_ORDER;

	mapping_set_unevictable(mapping);
	for (long first = 0; first + run <= vckms_gem_size(gem); first += run) {
		struct page *block = alloc_pages(GFP_NOWAIT, VCKMS_GEM_RUN_ORDER);

		if (!block)
			return;
		split_page(block, VCKMS_GEM_RUN_ORDER);
		for (long i = run; i--;)
			__free_page(block + i);

		for (long i = first; i < first + run; i++) {
			struct folio *folio = shmem_read_folio(mapping, i);

			if (IS_ERR(folio))
				return;
			folio_put(folio);
		}
	}
}

static int vckms_gem_first_pin(struct vckms_gem *gem)
{
	int ret;

	guard(mutex)(&vckms_gem_growth_lock);

	if (!vckms_gem_fits(gem, vckms_gem_size(gem)))
		return -ENOMEM;
	if (IS_ENABLED(CONFIG_UML))
		vckms_gem_allocate_runs(gem);
	ret = drm_gem_shmem_pin_locked(&gem->shmem);
	if (ret)
		shmem_truncate_range(file_inode(gem->shmem.base.filp), 0, -1);
	else
		vckms_gem_count(gem);
	return ret;
}

/* Every use of an object's own pages begins here. */
static int vckms_gem_pin(struct drm_gem_object *object)
{
	struct vckms_gem *gem = to_vckms_gem(object);

	/* No fault reports a write, and reclaim would drop a page that counts as clean. */
	gem->shmem.pages_mark_dirty_on_put = true;
	return gem->counted ? drm_gem_shmem_pin_locked(&gem->shmem) : vckms_gem_first_pin(gem);
}

static void vckms_cache_unlink(struct vckms_gem *gem)
{
	if (list_empty(&gem->cache_entry))
		return;
	list_del_init(&gem->cache_entry);
	vckms_cache.objects--;
	vckms_cache.pages -= vckms_gem_size(gem);
}

/* Drops what the cache held of @gem, and the reservation lock. */
static void vckms_cache_evict_unlock(struct vckms_gem *gem)
{
	if (iosys_map_is_set(&gem->cached_map))
		drm_gem_shmem_vunmap_locked(&gem->shmem, &gem->cached_map);
	if (gem->cached_pin)
		drm_gem_shmem_unpin_locked(&gem->shmem);
	iosys_map_clear(&gem->cached_map);
	gem->cached_pin = false;
	dma_resv_unlock(gem->shmem.base.resv);
}

/* If the cache is too full, this unlinks and returns the oldest object that it can lock. */
static struct vckms_gem *vckms_cache_lock_victim(void)
{
	struct vckms_gem *gem;

	guard(spinlock)(&vckms_cache.lock);

	if (vckms_cache.objects <= VCKMS_CACHE_MIN_OBJECTS ||
	    vckms_cache.pages <= VCKMS_CACHE_MAX_PAGES)
		return NULL;
	list_for_each_entry(gem, &vckms_cache.oldest_first, cache_entry) {
		if (dma_resv_trylock(gem->shmem.base.resv)) {
			vckms_cache_unlink(gem);
			return gem;
		}
	}
	return NULL;
}

/* Makes @gem, whose reservation lock the caller holds, the newest object of the cache. */
static void vckms_cache_add(struct vckms_gem *gem)
{
	struct vckms_gem *victim;

	scoped_guard(spinlock, &vckms_cache.lock) {
		vckms_cache_unlink(gem);
		list_add_tail(&gem->cache_entry, &vckms_cache.oldest_first);
		vckms_cache.objects++;
		vckms_cache.pages += vckms_gem_size(gem);
	}

	/* Evicting an import from another vckms device leads back here, with the lock held. */
	if (!mutex_trylock(&vckms_cache.trim_lock))
		return;
	while ((victim = vckms_cache_lock_victim()))
		vckms_cache_evict_unlock(victim);
	mutex_unlock(&vckms_cache.trim_lock);
}

/* The cache takes over the caller's pin, unless it has one. */
static void vckms_gem_unpin(struct drm_gem_object *object)
{
	struct vckms_gem *gem = to_vckms_gem(object);

	if (gem->cached_pin)
		drm_gem_shmem_unpin_locked(&gem->shmem);
	gem->cached_pin = true;
	vckms_cache_add(gem);
}

static int vckms_gem_vmap(struct drm_gem_object *object, struct iosys_map *map)
{
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(object);
	int ret;

	if (drm_gem_is_imported(object))
		return drm_gem_shmem_vmap_locked(shmem, map);

	ret = vckms_gem_pin(object);
	if (ret)
		return ret;
	ret = drm_gem_shmem_vmap_locked(shmem, map);
	drm_gem_shmem_unpin_locked(shmem);
	return ret;
}

/* The cache takes over the caller's mapping, unless it has one. */
static void vckms_gem_vunmap(struct drm_gem_object *object, struct iosys_map *map)
{
	struct vckms_gem *gem = to_vckms_gem(object);

	if (iosys_map_is_set(&gem->cached_map))
		drm_gem_shmem_vunmap_locked(&gem->shmem, map);
	else
		gem->cached_map = *map;
	vckms_cache_add(gem);
}

/* User-Mode Linux keeps a page read-only until a write fault has made its entry dirty. */
static pgprot_t vckms_gem_page_prot(const struct vm_area_struct *vma)
{
#ifdef CONFIG_UML
	return __pgprot(pgprot_val(vma->vm_page_prot) | _PAGE_DIRTY);
#else
	return vma->vm_page_prot;
#endif
}

/* If a page table cannot be allocated, the remaining pages are left to the helper's faults. */
static void vckms_gem_insert_pages(struct drm_gem_shmem_object *shmem, struct vm_area_struct *vma)
{
	pgoff_t first = vma->vm_pgoff - drm_vma_node_start(&shmem->base.vma_node);
	struct page **pages = shmem->pages + first;
	unsigned long count = vma_pages(vma), run;

	for (unsigned long i = 0; i < count; i += run) {
		run = num_pages_contiguous(pages + i, count - i);
		if (remap_pfn_range(vma, vma->vm_start + i * PAGE_SIZE, page_to_pfn(pages[i]),
				    run * PAGE_SIZE, vckms_gem_page_prot(vma)))
			break;
	}
}

static int vckms_gem_mmap(struct drm_gem_object *object, struct vm_area_struct *vma)
{
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(object);
	int ret;

	if (drm_gem_is_imported(object))
		return drm_gem_shmem_mmap(shmem, vma);

	dma_resv_lock(object->resv, NULL);
	ret = vckms_gem_pin(object);
	dma_resv_unlock(object->resv);
	if (ret)
		return ret;

	ret = drm_gem_shmem_mmap(shmem, vma);
	if (!ret)
		vckms_gem_insert_pages(shmem, vma);

	dma_resv_lock(object->resv, NULL);
	vckms_gem_unpin(object);
	dma_resv_unlock(object->resv);
	return ret;
}

static void vckms_gem_free(struct drm_gem_object *object)
{
	struct vckms_gem *gem = to_vckms_gem(object);

	mutex_lock(&vckms_cache.trim_lock);
	scoped_guard(spinlock, &vckms_cache.lock)
		vckms_cache_unlink(gem);
	mutex_unlock(&vckms_cache.trim_lock);

	dma_resv_lock(object->resv, NULL);
	vckms_cache_evict_unlock(gem);

	if (gem->counted)
		atomic_long_sub(vckms_gem_size(gem), &vckms_gem_pages);
	drm_gem_shmem_free(&gem->shmem);
}

static const struct drm_gem_object_funcs vckms_gem_funcs = {
	.free = vckms_gem_free,
	.print_info = drm_gem_shmem_object_print_info,
	.pin = vckms_gem_pin,
	.unpin = vckms_gem_unpin,
	.get_sg_table = drm_gem_shmem_object_get_sg_table,
	.vmap = vckms_gem_vmap,
	.vunmap = vckms_gem_vunmap,
	.mmap = vckms_gem_mmap,
	.vm_ops = &drm_gem_shmem_vm_ops,
};

struct drm_gem_object *vckms_gem_create_object(struct drm_device *drm, size_t size)
{
	struct vckms_gem *gem = kzalloc_obj(*gem);

	if (!gem)
		return ERR_PTR(-ENOMEM);
	INIT_LIST_HEAD(&gem->cache_entry);
	gem->shmem.base.funcs = &vckms_gem_funcs;
	return &gem->shmem.base;
}

/* An import counts towards the limit, because attaching makes its exporter allocate and pin it. */
struct drm_gem_object *vckms_gem_import(struct drm_device *drm, struct dma_buf *dma_buf)
{
	struct drm_gem_object *object = drm_gem_shmem_prime_import_no_map(drm, dma_buf);

	if (IS_ERR(object) || !drm_gem_is_imported(object))
		return object;
	if (!vckms_gem_fits(to_vckms_gem(object), 0)) {
		drm_gem_object_put(object);
		return ERR_PTR(-ENOMEM);
	}
	vckms_gem_count(to_vckms_gem(object));
	return object;
}
