#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: guest.sh SETUP 'MODULE PARAMETERS' DIR...
# Runs each DIR/list through igt_runner and leaves DIR/results.json.
set -eu

script=${0%/*}/$1
read -ra parameters <<<"$2"
shift 2
file=${VKMS_MODULE:-$VCKMS_MODULE}
module=$(basename "$file" .ko)
export IGT_FORCE_DRIVER=$module
[[ ${parameters[*]} != *identity=vkms* ]] || IGT_FORCE_DRIVER=vkms
# The runner mixes up the subtests' output when it comes over its socket.
export IGT_RUNNER_DISABLE_SOCKET_COMMUNICATION=1

# IGT looks here, and the first look makes the kernel print a notice at the level of a warning.
ls /sys/kernel/debug/tracing/ >/dev/null 2>&1 || true
# IGT finds devices and hotplug events through udev.
/usr/lib/systemd/systemd-udevd --daemon 2>/dev/null

for dir; do
	start=$SECONDS
	# Another guest may have taken it.
	mkdir "$dir/started" 2>/dev/null || continue
	# Programs leave state behind, such as "max bpc".
	[ ! -d "/sys/kernel/config/vckms/${script##*/}" ] || [ ! -f "$script" ] ||
		vckmsctl remove "${script##*/}"
	! grep -q "^$module " /proc/modules || rmmod "$module"
	insmod "$file" "${parameters[@]}"
	[ ! -f "$script" ] || "$script"
	modprobe vgem
	udevadm settle
	# A runner that dies early must not pass with the results of the program before.
	rm -rf /tmp/results
	# A process for each subtest would take most of the time.
	[[ $dir = *-alone ]] && mode=() || mode=(--multiple-mode)
	# On a warning or worse from any part of the kernel, a pass becomes dmesg-warn.
	igt_runner "${mode[@]}" --overwrite --log-level quiet --dmesg-warn-level 4 \
		--prune-mode keep-all --inactivity-timeout 600 --test-list "$dir/list" \
		/usr/libexec/igt-gpu-tools /tmp/results >"$dir/runner.log" 2>&1 || true
	cp /tmp/results/results.json "$dir" || true
	echo "# ${dir##*/}: $((SECONDS - start)) s"
done
