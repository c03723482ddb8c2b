# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Paths and messages that the scripts share.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=$(realpath -m "${VCKMS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/vckms}")
export top VCKMS_CACHE=$cache

say() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
	say "$@"
	exit "${failure_status:-1}"
}

# Prints the comment block that follows the calling script's licence line.
usage() {
	sed -n '3,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# kernel_release SERIES|debug: the newest such kernel installed in the root.
kernel_release() {
	local pattern="$1.*-amd64"

	[ "$1" != debug ] || pattern='*-vckms-debug'
	find /usr/lib/modules -maxdepth 1 -name "$pattern" -printf '%f\n' | sort -V | tail -n 1
}

# unpack_kernel DIR [PATH]...: Debian's kernel source, or some of it, once.
unpack_kernel() {
	local dir=$1 members=()

	shift
	[ ! -e "$dir/.unpacked" ] || return 0
	[ $# = 0 ] || members=(--wildcards --no-wildcards-match-slash "${@/#/*/}")
	mkdir -p "$dir"
	tar -xf /usr/src/linux-source-*.tar.xz -C "$dir" --strip-components=1 "${members[@]}"
	touch "$dir/.unpacked"
}

# The few parts of the kernel's source that the checks and the peer need.
# shellcheck disable=SC2034 # for the scripts that source this
kernel_parts=/usr/src/vckms-kernel-parts
unpack_kernel_parts() {
	unpack_kernel $kernel_parts scripts drivers/gpu/drm/vkms
}
