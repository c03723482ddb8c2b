# SPDX-License-Identifier: GPL-2.0
#
# Finds what the kernel has by compiling, because distributions backport DRM to kernels of
# other versions. Each probe NAME gives src/compat.h a VCKMS_HAS_NAME of 0 or 1.
#
# A probe names a header, and then a structure, a member of one, or a function or enumerator.

probe-ATOMIC_COMMIT	:= drm/drm_atomic.h STRUCT=drm_atomic_commit
probe-BACKGROUND_COLOR	:= drm/drm_crtc.h STRUCT=drm_crtc_state MEMBER=background_color
probe-COLOR_FORMAT	:= drm/drm_connector.h STRUCT=drm_connector_state MEMBER=color_format
probe-COLOROP_FUNCS	:= drm/drm_colorop.h STRUCT=drm_colorop_funcs
probe-CREATE_STATE	:= drm/drm_plane.h STRUCT=drm_plane_funcs MEMBER=atomic_create_state
probe-CRTC_PIPELINE	:= drm/drm_crtc.h FUNCTION=drm_crtc_create_color_pipeline_property
probe-FENCE_INLINE_LOCK	:= linux/dma-fence.h STRUCT=dma_fence MEMBER=inline_lock
probe-FIXED_MATRIX	:= drm/drm_colorop.h FUNCTION=drm_plane_colorop_fixed_matrix_init
probe-GAMMA26		:= drm/drm_colorop.h FUNCTION=DRM_COLOROP_1D_CURVE_GAMMA26_INV
probe-GEM_UNMAPPED_AREA	:= drm/drm_gem.h FUNCTION=drm_gem_get_unmapped_area
probe-PRIVATE_CREATE_STATE := drm/drm_atomic.h STRUCT=drm_private_state_funcs \
	MEMBER=atomic_create_state

probe-names := $(sort $(patsubst probe-%,%,$(filter probe-%,$(.VARIABLES))))
answers := $(probe-names:%=probed/%.answer)

question = $(probe-$*)
asked-for = $(lastword $(subst =, ,$(question)))

# The answer is 0 only if every error names what was asked for. Any other failure, such as a
# missing header or a compiler that was killed, stops the build instead of dropping a feature.
quiet_cmd_probe = PROBE   $*
      cmd_probe = \
	if LC_ALL=C $(CC) $(c_flags) -w -fdiagnostics-color=never -fsyntax-only \
		'-DPROBE_HEADER="$(firstword $(question))"' \
		$(addprefix -DPROBE_,$(wordlist 2,3,$(question))) $< 2>$@.log; then \
		has=1; \
	elif grep -q 'error: ' $@.log && \
		! grep 'error: ' $@.log | grep -qv "error: .*[ ']$(asked-for)'"; then \
		has=0; \
	else \
		cat $@.log >&2; \
		echo "vckms: cannot tell whether Linux $(KERNELRELEASE) has $(asked-for)." >&2; \
		exit 1; \
	fi; \
	echo "$(pound)define VCKMS_HAS_$* $$has" >$@

# Kbuild repeats a probe when its command or a header that it read has changed.
$(addprefix $(obj)/,$(answers)): $(obj)/probed/%.answer: $(src)/src/probes/probe.c FORCE \
		| vckms-needs-colorops
	$(call if_changed_dep,probe)

# The header is rewritten, and the module rebuilt, only when an answer has changed.
filechk_answers = cat $(real-prereqs)
$(obj)/probed/vckms_probed.h: $(addprefix $(obj)/,$(answers)) FORCE
	$(call filechk,answers)

PHONY += vckms-needs-colorops
vckms-needs-colorops:
	@test -e $(srctree)/include/drm/drm_colorop.h || { \
		echo "vckms: Linux $(KERNELRELEASE) is too old: the driver needs the colour" \
			"pipelines of 6.19 or later." >&2; \
		exit 1; }

targets += $(answers)
clean-files += probed

# src/pixel/ uses nothing that differs between kernels, and is built while the probes run.
compat-users := $(filter-out src/pixel/%,$(vckms-y))
$(addprefix $(obj)/,$(compat-users)): $(obj)/probed/vckms_probed.h
$(foreach name,$(compat-users),\
	$(eval CFLAGS_$(name) += -I$(obj)/probed -include $(src)/src/compat.h))
