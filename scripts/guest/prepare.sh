# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # the callers' variables
# Builds what a guest boots with: the module, vckmsctl and the initramfs. It runs in the Debian
# root, and needs a directory of its own in $run.

programs=(build/static/{vckmsctl,agent,keyboard,syncfs})

build() {
	local output

	output=$(env -u MAKEFLAGS -u MAKELEVEL make -s -j"$(nproc)" "$@" 2>&1) ||
		die "the build failed:"$'\n'"$output"
}

# Kbuild takes seconds to find that there is nothing to do.
build_module() {
	local stamp=${VCKMS_MODULE%/*}/.built

	[ -e "$stamp" ] && [ -e "$VCKMS_MODULE" ] &&
		[ -z "$(find "$top"/{src,include,Kbuild,VERSION} "$image" -newer "$stamp")" ] && return
	say "building the module for Linux $release"
	touch "$run/began"
	build -C "$top" KDIR="$modules/build" module
	touch -r "$run/began" "$stamp"
}

# User-Mode Linux comes with VKMS. For other kernels it is built from the source.
peer_module() {
	local own=$modules/kernel/drivers/gpu/drm/vkms/vkms.ko

	if [ -e "$own" ]; then echo "$own"; else echo "/var/cache/vkms-$release/vkms.ko"; fi
}

build_peer() {
	local peer

	peer=$(peer_module)
	[ "$kernel" = debug ] || [ "$(kernel_series "$kernel")" = "$(kernel_series default)" ] ||
		die "--peer is built from the source of Linux $(kernel_series default)"
	[ ! -e "$peer" ] || return 0
	mkdir -p "${peer%/*}"
	unpack_kernel_parts
	build -C "$modules/build" M="$kernel_parts/drivers/gpu/drm/vkms" MO="${peer%/*}" \
		CONFIG_DRM_VKMS=m
}

# The modules that mount the root, and those that the driver needs, unpacked here for speed.
build_initramfs() {
	local dir=$run/initramfs path name needed

	[ -e "$initramfs" ] && [ -z "$(find "$top"/scripts/guest/{init,prepare.sh} "$image" \
		"$modules/modules.dep" -newer "$initramfs")" ] && return
	rm -rf "$dir"
	mkdir -p "$dir"/{bin,modules,proc}
	cp "$top/scripts/guest/init" "$dir/init"
	cp /usr/bin/busybox "$dir/bin"
	touch "$dir/modules/order"
	IFS=, read -ra needed < <(modinfo -F depends "$VCKMS_MODULE")
	[ "$accel" = uml ] || needed=(virtio_pci virtio_console 9pnet_virtio 9p "${needed[@]}")
	modprobe -d "${modules%/lib/modules/*}" -S "$release" -aD overlay configfs "${needed[@]}" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r path; do
			name=$(basename "$path" .xz)
			xz -dcf "$path" >"$dir/modules/$name"
			echo "$name" >>"$dir/modules/order"
		done
	(cd "$dir" && find . | cpio --quiet -o -H newc) >"$run/cpio"
	mv "$run/cpio" "$initramfs.new"
	mv "$initramfs.new" "$initramfs"
}

# Finds the files of $kernel or of User-Mode Linux, or those of a $staged release: one that
# scripts/guest/stage-kernel copied, or that the container image has.
locate_kernel() {
	local images

	if [ -n "$staged" ]; then
		release=$staged
		[ "$accel" != uml ] || read -r _ release <"$top/prebuilt"
		modules=$top/build/$release/lib/modules/$release
	else
		[ "$accel" = uml ] && release=$(kernel_release uml) || release=$(kernel_release "$kernel")
		[ -n "$release" ] || die "Linux $kernel is not installed in the root"
		modules=/usr/lib/modules/$release
	fi
	images=("$modules"/vmlinuz*)
	image=${images[0]}
	initramfs=$top/build/$release/initramfs
	export VCKMS_MODULE=$top/build/$release/vckms.ko
}

prepare() {
	[ "$kernel" != debug ] || "$top/scripts/guest/build-kernel" debug || exit "$failure_status"
	[ "$accel" != uml ] || "$top/scripts/guest/build-kernel" uml ||
		die "could not build User-Mode Linux; --accel tcg does without it"
	locate_kernel
	lock_checkout
	if [ -z "$staged" ]; then
		build_module
	elif [ ! -e "$modules/modules.dep" ]; then
		depmod -b "$top/build/$release" "$release"
	fi
	build -C "$top" guest-tools
	[ -z "${view:-}" ] || build -C "$top" -f tools/Makefile O=build/view view
	build_initramfs
	[ "$driver" != vkms ] || build_peer
	exec 9>&-
}
