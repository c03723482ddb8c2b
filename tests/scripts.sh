#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/scripts.sh host|guest
# What the build and scripts/vm promise their users.
set -u
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../scripts/lib.sh"
# shellcheck source=tests/verdict.sh
. "$top/tests/verdict.sh" scripts
answer=module/probed/TEST.answer

refuses_kernel() {
	ends 2 make -C "$top" KDIR="$tmp/kernel" && grep -q "$1" err && grep -q 'make demo' err &&
		[ "$(wc -l <err)" -le 3 ]
}

# fake_kernel RELEASE [DIR]: DIR gets the header of colour pipelines.
fake_kernel() {
	rm -rf kernel common
	mkdir -p kernel/include/generated
	[ -z "${2:-}" ] || install -D /dev/null "$2/include/drm/drm_colorop.h"
	echo "#define UTS_RELEASE \"$1\"" >kernel/include/generated/utsrelease.h
	: >kernel/.config
}

# choose PREFERRED RELEASE...: the series that a mirror with these kernels leads to.
# shellcheck disable=SC2329 # called through ends
choose() {
	printf 'linux-headers-%s-amd64\n' "${@:2}" | choose_series "$1"
}

# probe HEADER QUESTION...: runs one more probe of src/probes/, whose result goes to $answer.
# shellcheck disable=SC2329 # called through ends
probe() {
	mkdir -p module && cp -rsf "$top"/{Kbuild,VERSION,include,src} module &&
		make -C "/usr/lib/modules/$(kernel_release "${KERNEL:-default}")/build" M="$tmp/module" \
			probe-TEST="$*" src/config/text.o
}

# fake_qemu_vm BOOTS STAGE [OPTION]...: runs scripts/vm with a QEMU whose first BOOTS boots report
# a panic at the STAGE "boot" or "job", and whose later ones a job that printed "ran". The file
# "boots" gets a line for each boot.
# shellcheck disable=SC2329 # called through ends
fake_qemu_vm() {
	: >boots
	cat >qemu-system-x86_64 <<-EOF
		#!/bin/bash
		echo >>boots
		boots=\$(wc -l <boots)
		[[ \$* =~ id=job,path=([^,]*) ]] && cd "\${BASH_REMATCH[1]}" || exit
		if [ "\$boots" -gt $1 ]; then
			echo ran >&3 && : >booted && echo 'Linux version' >dmesg && echo 0 >status
		else
			[ $2 = boot ] || : >booted
			printf '%s\\n' 'Oops: int3' 'Kernel panic - not syncing' >&8
		fi
	EOF
	chmod +x qemu-system-x86_64
	"$top/scripts/root" -- env -u VCKMS_ACCEL -u KERNEL PATH="$PWD:/usr/sbin:/usr/bin" \
		"$top/scripts/vm" "${@:3}" -- echo ran
}

# igt_warned KERNEL_WARNINGS STDERR: what tests/igt/run makes of such a dmesg-warn of igt_runner.
# shellcheck disable=SC2329 # called through ends
igt_warned() {
	python3 - "$top/tests/igt/run" "$@" <<-'EOF'
		import json, pathlib, runpy, sys
		test = {"result": "dmesg-warn", "dmesg-warnings": sys.argv[2], "err": sys.argv[3]}
		pathlib.Path("results.json").write_text(json.dumps({"tests": {"igt@test": test}}))
		suite = runpy.run_path(sys.argv[1])["Suite"]("vckms", "test", pathlib.Path())
		print(suite.results()["test"]["result"])
	EOF
}

# igt_judges EXPECTED MESSAGE...: tests/igt/run on a test whose runs fail with these messages, or
# pass where one is empty.
# shellcheck disable=SC2329 # called through ends
igt_judges() {
	mkdir -p tests/igt && cp "$top/tests/igt/run" tests/igt && : >tests/igt/expected-profiles &&
		printf '%s\n\tuml/test\n' "$1" >tests/igt/expected && echo vckms test >tests/igt/one.list &&
		python3 -B - "${@:2}" <<-'EOF'
			import importlib.machinery, json, sys, types
			igt = types.ModuleType("igt")
			igt.__file__ = "tests/igt/run"
			importlib.machinery.SourceFileLoader("igt", igt.__file__).exec_module(igt)
			messages, sys.argv[1:] = sys.argv[1:], ["one"]
			def boot(args, setup, suites, number):
			    message = messages.pop(0) if len(messages) > 1 else messages[0]
			    test = {"result": "fail" if message else "pass", "err": message}
			    results = json.dumps({"tests": {"igt@test": test}})
			    return (suites[0].directory / "results.json").write_text(results)
			igt.boot, igt.subtests, igt.find_machine = boot, lambda name: [name], lambda: "uml"
			sys.exit(igt.main())
		EOF
}

if [ "${1:-}" = host ]; then
	refuses_kernel 'no kernel headers'
	verdict missing_headers
	fake_kernel 6.12.48+deb13-amd64 && refuses_kernel '6.12.48+deb13-amd64 is too old'
	verdict old_kernel
	fake_kernel 7.10.1 kernel && refuses_kernel 'without CONFIG_DRM'
	verdict kernel_without_drm
	fake_kernel 6.12.0-backport common && echo "include $tmp/common/Makefile" >kernel/Makefile &&
		printf 'CONFIG_%s=m\n' DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER CONFIGFS_FS CRC32 \
			>kernel/.config &&
		ends 0 "$top/scripts/check-kernel" kernel && [ "$(<out)" = 6.12.0-backport ]
	verdict old_kernel_with_backported_drm
	ends 0 probe drm/drm_crtc.h STRUCT=drm_crtc MEMBER=state && grep -q 'TEST 1' "$answer"
	verdict probe_finds_a_member
	ends 0 probe drm/drm_crtc.h STRUCT=drm_crtc MEMBER=absent && grep -q 'TEST 0' "$answer"
	verdict probe_misses_a_member
	ends 2 probe drm/drm_crtc.h STRUCT=renamed MEMBER=state && grep -q 'cannot tell' err &&
		ends 2 probe drm/moved.h STRUCT=drm_crtc && grep -q 'cannot tell' err
	verdict probe_stops_on_another_error
	ends 125 "$top/scripts/vm" --kernel latest -- true && grep -q "not 'latest'" err
	verdict vm_unknown_kernel
	ends 125 "$top/scripts/vm" --kernel kernel -- true && grep -q 'is no kernel build tree' err
	verdict vm_tree_that_is_not_built
	install -D /dev/null kernel/arch/x86/boot/bzImage &&
		printf 'CONFIG_%s\n' 9P_FS=m DEVTMPFS=m >kernel/.config &&
		ends 125 "$top/scripts/vm" --kernel kernel -- true &&
		grep -q 'needs: .*CONFIG_DEVTMPFS=y .*CONFIG_NET_9P_VIRTIO=y CONFIG_OVERLAY_FS=y$' err
	verdict vm_tree_that_cannot_boot
	ends 0 choose 40.2 5.4.1 40.2.6 40.10.1 && [ "$(<out)" = 40.2 ]
	verdict default_kernel_is_the_suites_own
	ends 0 choose 40.2 5.4.1 40.10.1 40.3.4 50.0.1-cloud && [ "$(<out)" = 40.10 ]
	verdict default_kernel_is_the_newest_once_that_has_gone
	ends 0 choose 5.4 5.4.1 40.3.4 && [ "$(<out)" = 40.3 ] && ends 1 choose 5.4 5.4.1
	verdict default_kernel_is_never_too_old
	ends 125 "$top/scripts/vm" --root missing -- true && grep -q "a directory, not 'missing'" err &&
		ends 125 "$top/scripts/vm" --root '' -- true && grep -q 'needs a value' err &&
		ends 125 "$top/scripts/vm" --root / --package sway -- true && grep -q 'replaces' err
	verdict vm_bad_root
	ends 125 "$top/scripts/vm" --device kernel -- true && grep -q "a file, not 'kernel'" err &&
		ends 125 "$top/scripts/vm" --device out --no-module -- true && grep -q 'be loaded' err
	verdict vm_bad_device
	ends 125 "$top/scripts/vm" ls && grep -q 'the command goes after --' err
	verdict vm_command_without_dashes
	for value in '' '(' 'known|' '.*' $'known\n'; do
		ends 125 "$top/scripts/vm" --allow "$value" -- true && grep -q -e --allow err
		verdict "vm_bad_allow_${value@Q}"
	done
	ends 125 "$top/scripts/vm" --log '' -- true && grep -q 'needs a value' err &&
		ends 125 "$top/scripts/vm" --no-module --param strict=1 -- true && grep -q 'be loaded' err &&
		ends 125 "$top/scripts/vm" --peer --as-vkms -- true && grep -q 'be loaded' err &&
		ends 125 "$top/scripts/vm" --accel uml --kernel 7.3 -- true && grep -q 'kvm or tcg' err &&
		ends 125 "$top/scripts/vm" --accel uml --cpus 65 -- true && grep -q 'at most 64' err
	verdict vm_options_that_would_do_nothing
	mkdir 'my checkout' && cp -r "$top"/{scripts,Makefile} 'my checkout' &&
		ends 125 'my checkout/scripts/vm' -- true && grep -q 'has a space' err &&
		ends 2 make -C 'my checkout' && grep -q 'has a space' err
	verdict space_in_the_checkouts_path
	mkdir -p checkout/{src,include} && cp -r "$top"/{scripts,Makefile,Kbuild,VERSION} checkout &&
		fake_kernel 7.10.1 kernel && echo modules: >kernel/Makefile &&
		printf 'CONFIG_%s=m\n' DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER CONFIGFS_FS CRC32 >kernel/.config &&
		ends 0 make -C checkout KDIR="$tmp/kernel" module && : >checkout/build/7.10.1/src/old.o &&
		ends 0 make -C checkout KDIR="$tmp/kernel" module && [ -e checkout/build/7.10.1/src/old.o ] &&
		echo CONFIG_PROVE_LOCKING=y >>kernel/.config &&
		ends 0 make -C checkout KDIR="$tmp/kernel" module && [ ! -e checkout/build/7.10.1/src/old.o ]
	verdict objects_go_with_the_kernels_configuration
	lag=$'<4> [606.010746] sched: DL replenish lagged too much\n'
	ends 0 igt_warned "$lag" 'Starting subtest: torture-move' && [ "$(<out)" = pass ]
	verdict igt_passes_over_the_schedulers_notice
	ends 0 igt_warned "$lag<4> [606.2] flip_done timed out" '' && [ "$(<out)" = dmesg-warn ] &&
		ends 0 igt_warned "$lag" 'WARNING: on purpose' && [ "$(<out)" = warn ]
	verdict igt_keeps_other_warnings_beside_that_notice
	flaky='flaky: "late" in 1 of 2 runs'
	ends 0 igt_judges "$flaky" late late '' && grep -q '^ok igt.vckms.test$' out &&
		ends 1 igt_judges "$flaky" late && grep -q '^not ok igt.vckms.test:' out &&
		ends 1 igt_judges "$flaky" wrong '' && grep -q '^not ok igt.vckms.test:' out &&
		ends 1 igt_judges 'flaky: "late" in 2 of 2 runs' '' && grep -q 'must have passed' err
	verdict igt_holds_a_flaky_test_to_a_pass
	ends 0 igt_judges 'fail: "late"' late && grep -q '^skip igt.vckms.test:' out &&
		ends 1 igt_judges 'fail: "late"' wrong && grep -q '^not ok' out &&
		ends 1 igt_judges 'fail: "late"' '' && grep -q '^not ok' out
	verdict igt_holds_a_failure_to_its_message
	ends 0 igt_judges 'fail: "late" in 8 of 9 runs' '' && grep -q '^ok igt.vckms.test$' out &&
		ends 0 igt_judges 'fail: "late" in 8 of 9 runs' late && grep -q '^skip' out &&
		ends 1 igt_judges 'fail: "late" in 9 of 9 runs' '' && grep -q '^not ok' out
	verdict igt_lets_a_failure_with_a_rate_pass
else
	ends 125 "$top/scripts/vm" --kernel 5.4 -- true &&
		grep -q 'has no Linux 5.4 that vckms supports; it has: [0-9]' err
	verdict vm_names_the_kernels_on_offer
	mkdir "$tmp/panics" && cd "$tmp/panics" || exit
	ends 0 fake_qemu_vm 1 boot --accel tcg && [ "$(<out)" = ran ] &&
		grep -q 'booting again: Oops: int3' err
	verdict vm_boots_again_after_a_panic_at_boot
	ends 123 fake_qemu_vm 9 boot --accel tcg && [ "$(wc -l <boots)" = 3 ]
	verdict vm_boots_three_times_at_most
	ends 123 fake_qemu_vm 9 job --accel tcg && [ "$(wc -l <boots)" = 1 ]
	verdict vm_never_repeats_a_job
	# User-Mode Linux cannot make the file for its memory.
	ulimit -f $((1 << 20))
	ends 125 env -u KERNEL "$top/scripts/vm" --accel uml -- true && grep -q 'cannot run here' err
	verdict vm_keeps_to_the_machine_that_was_named
	if [ "$(unset VCKMS_ACCEL && default_accel)" = uml ]; then
		ends 0 fake_qemu_vm 0 - && [ "$(<out)" = ran ] && grep -q 'using QEMU.*cannot run here' err
		verdict vm_uses_qemu_where_it_must
	fi
fi
exit $failed
