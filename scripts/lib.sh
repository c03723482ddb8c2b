# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Paths and messages that the scripts share.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=$(realpath -m "${VCKMS_CACHE:-${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/vckms}")
export top VCKMS_CACHE=$cache

say() {
	printf '%s: %s\n' "${program:-${0##*/}}" "$*" >&2
}

die() {
	say "$@"
	exit "${failure_status:-1}"
}

# Prints the comment block that follows the calling script's licence line.
usage() {
	sed -n '/^# shellcheck/d; 3,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# quoted WORD...: as a shell takes them, and as plainly as possible.
quoted() {
	local word words=()

	for word; do
		[[ $word =~ ^[A-Za-z0-9_@%+=:,./-]+$ ]] && words+=("$word") || words+=("${word@Q}")
	done
	echo "${words[*]}"
}

# lock FILE WHAT: holds FILE on descriptor 9, until the caller closes that or ends.
lock() {
	exec 9>"$1"
	flock -n 9 || { say "waiting for $2"; flock 9; }
}

lock_checkout() {
	mkdir -p "$top/build"
	lock "$top/build/lock" "another guest's build"
}

# set_packages SET: prints its line or lines of scripts/packages, and fails if there is none.
set_packages() {
	awk -v set="$1:" '$1 == set { $1 = ""; printf "%s", $0; found = 1 } END { exit !found }' \
		"$top/scripts/packages"
}

# is_kernel SET
is_kernel() {
	[[ $1 =~ ^([0-9]+\.[0-9]+|default|kernels)$ ]]
}

# Reads names of packages, and prints the kernel series among them that vckms supports, from
# the oldest.
supported_series() {
	local oldest

	oldest=$(sed -n 's/^BUILD_EXCLUSIVE_KERNEL_MIN="\(.*\)"/\1/p' "$top/dkms.conf")
	# The mark sorts just before the oldest series.
	{ echo "$oldest~"; sed -n 's/^linux-headers-\([0-9]*\.[0-9]*\)\.[^-]*-amd64$/\1/p'; } |
		sort -uV | sed '0,/~/d'
}

# choose_series PREFERRED: reads names of packages, and prints that series if they have it and
# vckms supports it, or else the newest such series.
choose_series() {
	local offered

	offered=$(supported_series)
	grep -xF -e "$1" <<<"$offered" | grep . || tail -n 1 <<<"$offered" | grep .
}

# kernel_series SERIES|default: the series itself, or the one that the root has as its default.
kernel_series() {
	if [ "$1" = default ]; then cat /.sets/default; else echo "$1"; fi
}

# default_accel [KERNEL]: the machine for a guest. A kernel that was asked for needs QEMU.
default_accel() {
	if [ -n "${VCKMS_ACCEL:-}" ] && [[ $VCKMS_ACCEL != uml || -z ${1:-} ]]; then
		echo "$VCKMS_ACCEL"
	# /dev/kvm can open in a nested guest and then hang; the CPU's flags are the better sign.
	elif [ -w /dev/kvm ] && grep -qwE 'vmx|svm' /proc/cpuinfo; then
		echo kvm
	elif [ -n "${1:-}" ]; then
		echo tcg
	else
		echo uml
	fi
}

# config_options FILE: a kernel's configuration, without its comments.
config_options() {
	grep -E '^(# )?CONFIG_' "$1"
}

# Each configuration has a kernel of its own, so that checkouts of any version can share a cache.
uml_name() {
	local sum

	sum=$(config_options "$top/scripts/guest/uml.config" | md5sum)
	echo "vckms-uml-${sum:0:8}"
}

# kernel_release SERIES|default|debug|uml: the newest such kernel installed in the root.
kernel_release() {
	local pattern

	case $1 in
	debug) pattern='*-vckms-debug' ;;
	uml) pattern="*-$(uml_name)" ;;
	*) pattern="$(kernel_series "$1").*-amd64" ;;
	esac
	find /usr/lib/modules -maxdepth 1 -name "$pattern" -printf '%f\n' | sort -V | tail -n 1
}

# unpack_kernel DIR [PATH]...: Debian's kernel source, or some of it, once.
unpack_kernel() {
	local dir=$1 members=()

	shift
	[ ! -e "$dir/.unpacked" ] || return 0
	[ $# = 0 ] || members=(--wildcards --no-wildcards-match-slash "${@/#/*/}")
	mkdir -p "$dir"
	tar -xf "/usr/src/linux-source-$(kernel_series default).tar.xz" -C "$dir" \
		--strip-components=1 --exclude=asic_reg --exclude=dts "${members[@]}"
	touch "$dir/.unpacked"
}

# The few parts of the kernel's source that the checks and the peer need.
# shellcheck disable=SC2034 # for the scripts that source this
kernel_parts=/usr/src/vckms-kernel-parts
unpack_kernel_parts() {
	unpack_kernel $kernel_parts scripts drivers/gpu/drm/vkms
}
