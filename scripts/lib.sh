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

# kernel_release SERIES: the newest kernel of a series installed in the root.
kernel_release() {
	find /usr/lib/modules -maxdepth 1 -name "$1.*" -printf '%f\n' | sort -V | tail -n 1
}
