#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/config/guest.sh [TEST]...
#
# configfs, module parameters and vckmsctl, end to end. Runs in the guest, and
# leaves the module loaded with no parameters. Starting a process is slow under
# emulation, so builtins do what they can.
# shellcheck disable=SC2317,SC2329 # the tests are called by name
set -u
shopt -s nullglob
export LC_ALL=C

tree=/sys/kernel/config/vckms
faux=/sys/bus/faux/devices
seeds=${0%/*}/seeds
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

fail() {
	local message=$*

	echo "# line ${BASH_LINENO[-3]}: ${message//$'\n'/$'\n'# }"
	exit 1
}

# Sets $text to a file's contents, without the last newline.
slurp() {
	text=
	[ -r "$1" ] || fail "cannot read $1"
	IFS= read -r -d '' text <"$1"
	text=${text%$'\n'}
}

is() {
	slurp "$1"
	[ "$text" = "$2" ] || fail "$1 holds '$text', not '$2'"
}

says() {
	slurp "$1"
	[[ $text = *"$2"* ]] || fail "$1 lacks '$2': $text"
}

put() {
	printf '%s\n' "$2" >"$1"
}

# With plain reads and one write, whereas cp also seeks and splices.
copy() {
	dd if="$1" of="$2" bs=64k status=none
}

# Leaves the command's output in $tmp/out.
works() {
	"$@" >"$tmp/out" 2>"$tmp/err" || fail "$*: $(cat "$tmp/err" "$tree"/*/refusal)"
}

# fails MESSAGE COMMAND...
fails() {
	! "${@:2}" >"$tmp/out" 2>"$tmp/err" || fail "${*:2} worked"
	says "$tmp/err" "$1"
}

# gives ERRNO COMMAND...: the shell and its tools print an errno only as the C locale's sentence.
gives() {
	local -A sentence=([EBUSY]='Device or resource busy' [EEXIST]='File exists'
		[EFBIG]='File too large' [EINVAL]='Invalid argument' [ENODEV]='No such device'
		[ENOSPC]='No space left on device')

	fails "${sentence[$1]}" "${@:2}"
}

# reports COMMAND FRAGMENT...: the JSON of vckmsctl's COMMAND has each FRAGMENT.
reports() {
	local fragment

	# shellcheck disable=SC2086 # a command with its options
	works vckmsctl --json $1
	for fragment in "${@:2}"; do
		says "$tmp/out" "$fragment"
	done
}

# refuses DEVICE FILE VALUE ERRNO [CAUSE]: CAUSE tells apart the checks that share an errno.
refuses() {
	# An accepted write that changes nothing clears the cause of the refusal before.
	slurp "$1/enabled"
	works put "$1/enabled" "$text"
	is "$1/refusal" ""
	gives "$4" put "$1/$2" "$3"
	says "$1/refusal" "${5:-}"
	[ -n "$text" ] || fail "the refusal of $2 has no cause"
}

lists() {
	local found=("$1"/*)

	[ "${found[*]##*/}" = "$2" ] || fail "$1 holds '${found[*]##*/}', not '$2'"
}

# has DEVICE PLANES CRTCS CONNECTORS COLOROPS: what DRM core knows of.
has() {
	local -A count=([plane]=0 [crtc]=0 [connector]=0 [colorop]=0)
	local line found

	works copy "/sys/kernel/debug/dri/$1/state" "$tmp/state"
	while IFS= read -r line; do
		case $line in
		plane\[* | crtc\[* | connector\[* | colorop\[*)
			count[${line%%\[*}]=$((${count[${line%%\[*}]} + 1))
			;;
		esac
	done <"$tmp/state"
	found="${count[plane]} ${count[crtc]} ${count[connector]} ${count[colorop]}"
	[ "$found" = "${*:2}" ] ||
		fail "$1 has $found planes, CRTCs, connectors and colorops, not ${*:2}"
}

# probe DEVICE [TYPE]: sets $port to the first such connector in sysfs, freshly probed.
probe() {
	local ports=("$faux/$1"/drm/card*/card*-"${2:-Virtual}"-*)

	port=${ports[0]:-}
	[ -n "$port" ] || fail "$1 has no ${2:-Virtual} connector"
	works put "$port/status" detect
}

prefers() {
	probe "$1" "${3:-Virtual}"
	slurp "$port/modes"
	[ "${text%%$'\n'*}" = "$2" ] || fail "$1 does not prefer $2: $text"
}

await() {
	local tries

	for ((tries = 0; tries < 200; tries++)); do
		slurp "$1"
		[[ $text = *"$2"* ]] && return
		sleep 0.1
	done
	fail "$1 never said '$2': $text"
}

# logged LEVELS COMMAND...: leaves in $tmp/log what the kernel logs at those levels meanwhile.
logged() {
	local before

	works dmesg --level="$1"
	mapfile before <"$tmp/out"
	"${@:2}"
	works dmesg --level="$1"
	tail -n +$((${#before[@]} + 1)) "$tmp/out" >"$tmp/log"
}

unload() {
	[ ! -e /sys/module/vckms ] || works rmmod vckms
}

reload() {
	unload
	works insmod "$VCKMS_MODULE" "$@"
}

# The least that can be enabled.
make_device() {
	works mkdir "$1" "$1"/{planes/p,crtcs/c,encoders/e,connectors/k}
	works put "$1/planes/p/type" 1
	works ln -s "$1/crtcs/c" "$1/planes/p/possible_crtcs"
	works ln -s "$1/crtcs/c" "$1/encoders/e/possible_crtcs"
	works ln -s "$1/encoders/e" "$1/connectors/k/possible_encoders"
}

remove_devices() {
	local path links=() objects=() devices=()

	for path in /sys/kernel/config/{vckms,vkms}/*/; do
		[[ $path = "$tree/vckms/" || $path = "$tree/vkms/" ]] && continue
		links+=("$path"*/*/possible_*/*)
		objects+=("$path"{planes,crtcs,encoders,connectors}/*)
		devices+=("$path")
	done
	[ ${#links[@]} = 0 ] || rm "${links[@]}"
	[ ${#devices[@]} = 0 ] || rmdir "${objects[@]}" "${devices[@]}"
}

test_default_device() {
	has vckms 5 1 2 52
	prefers vckms 1024x768
	says "$port/modes" 3840x2160
	works vckmsctl list
	says "$tmp/out" "vckms /dev/dri/card"
	says "$tmp/out" $'profile=full\n  monitor0 type=Virtual status=connected edid=hdr'
	gives EEXIST mkdir "$tree/vckms"
	fails "default device stays" vckmsctl remove vckms
	refuses "$tree/vckms" monitor1/status 2 ENODEV
}

test_screenshot() {
	local fb=("$faux"/vckms/graphics/fb*) bytes

	# Setting any of fbdev's parameters lights the CRTC.
	[ ${#fb[@]} = 1 ] || { echo "the kernel has no fbdev emulation" >"$tmp/skip" && exit 77; }
	works put "${fb[0]}/bits_per_pixel" 32
	works vckmsctl screenshot "$tmp/shot.png"
	bytes=$(od -An -tx1 -w64 -j12 -N14 "$tmp/shot.png")
	[ "$bytes" = " 49 48 44 52 00 00 04 00 00 00 03 00 10 02" ] ||
		fail "not a 1024x768 PNG of 16-bit RGB:$bytes"
	works vckmsctl screenshot --received --sdr "$tmp/shot.png"
	works vckmsctl wait --timeout 0 format=rgb range=full link=none link_status=good
	fails "there is no CRTC 1" vckmsctl screenshot --crtc 1 "$tmp/none.png"
	[ ! -e "$tmp/none.png" ] || fail "a failure left a file"
}

test_why() {
	local client=${0%/*}/../../build/tests/kms/refusals

	[ -x "$client" ] || { echo "tests/kms is not built" >"$tmp/skip" && exit 77; }
	works "$client" sentence_outlasts_good_commits
	works vckmsctl why
	says "$tmp/out" "cannot scale"
	slurp /sys/kernel/debug/dri/vckms/refusal
	is "$tmp/out" "$text"
	fails "there is no device 'nothing'" vckmsctl --device nothing why
}

# completes WORDS... WANTED: the last of the words is the one being typed.
completes() {
	local COMP_WORDS=(vckmsctl "${@:1:$#-1}") COMP_CWORD=$(($# - 1)) COMPREPLY

	_vckmsctl
	[ "${COMPREPLY[*]}" = "${*: -1}" ] || fail "'${COMP_WORDS[*]}' gives '${COMPREPLY[*]}'"
}

# The help, the man page and the completion must know the same commands and options.
test_help_and_completion() {
	local tools=${0%/*}/../../tools line word

	# shellcheck source=tools/vckmsctl.bash
	. "$tools/vckmsctl.bash"
	completes -d vckms scr screenshot
	completes compare --reg --region
	completes --device = vc vckms
	completes plug -m mon monitor0
	completes show -m Vir Virtual-1
	completes create new amdgpu-dcn amdgpu-dcn2\ amdgpu-dcn3
	completes edid vr vrr
	completes link hdmi-1 hdmi-1.4
	completes inject late-flip m ms=
	completes create --panel le left-side-up
	completes mode 800x600 19 1920x1080
	completes wait -t 5 eo eotf=
	completes compare "$tools/vckmsctl.b" "$tools/vckmsctl.bash"

	works vckmsctl --help
	while IFS= read -r line; do
		[[ $line =~ ^\ \ (-.,\ |\ {4})?(-{0,2}[a-z]+) ]] || continue
		word=${BASH_REMATCH[2]}
		says "$tools/vckmsctl.1" " ${word//-/\\-}"
		says "$tools/vckmsctl.bash" "$word"
	done <"$tmp/out"
	[ "$word" = --help ] || fail "the help ends with '$word'"
	works vckmsctl --json list
	says "$tmp/out" '"profile":"full","strict":1,"identity":"auto","monitors":[{"name":"monitor0"'
	works vckmsctl --json profiles
	says "$tmp/out" '{"profiles":["full",'
}

test_hotplug() {
	local command

	: >"$tmp/events"
	udevadm monitor --kernel --property --subsystem-match=drm >>"$tmp/events" &
	# shellcheck disable=SC2064 # this process
	trap "kill $!" EXIT
	await "$tmp/events" "KERNEL - "
	probe vckms
	works copy "$port/edid" "$tmp/seen"

	# A client that does not probe must see each change too.
	for command in unplug:disconnected plug:connected "edid "{sdr,vrr,tv,hdr}:connected; do
		: >"$tmp/events"
		# shellcheck disable=SC2086 # a command and its argument
		works vckmsctl ${command%:*}
		await "$tmp/events" HOTPLUG=1
		is "$port/status" "${command#*:}"

		works mv "$tmp/seen" "$tmp/before"
		works copy "$port/edid" "$tmp/seen"
		! cmp -s "$tmp/before" "$tmp/seen" || fail "${command%:*} did not change the EDID"
		: >"$tmp/plugged"
		[[ $command = unplug:* ]] || works copy "$tree/vckms/monitor0/edid_data" "$tmp/plugged"
		works cmp "$tmp/plugged" "$tmp/seen"
	done
}

test_edids() {
	local device=$tree/vckms monitor=$tree/vckms/monitor0 long

	works vckmsctl mode 1280x720@50
	prefers vckms 1280x720
	refuses "$device" monitor0/preferred_mode 8193x64 EINVAL
	is "$monitor/preferred_mode" 1280x720@50

	works copy "$monitor/edid_data" "$tmp/raw"
	works put "$monitor/edid" none
	refuses "$device" monitor0/preferred_mode 800x600 EINVAL "is none"
	works copy "$tmp/raw" "$monitor/edid"
	is "$monitor/edid" custom
	probe vckms
	works cmp "$tmp/raw" "$port/edid"

	# More than a page of text.
	printf -v long '%5000s' .
	slurp "$seeds/edid/xrandr.txt"
	printf '%s\n%s\n' "$long" "$text" >"$tmp/long"
	gives EFBIG copy "$tmp/long" "$monitor/edid"
	says "$device/refusal" edid_data
	works vckmsctl edid "$tmp/long"
	prefers vckms 1024x768

	slurp "$seeds/edid/xrandr.txt"
	printf '%s\n' "${text/00ffffffffffff0031/00ffffffffffff0032}" >"$tmp/damaged"
	fails "checksum of EDID block 0" vckmsctl edid "$tmp/damaged"
	works put "$monitor/edid" hdr
	works put "$monitor/preferred_mode" 1024x768
	is "$device/refusal" ""
}

# change_bytes OFFSET VALUE...: in $hex, keeping the checksum of that block right.
change_bytes() {
	local at=$((2 * $1)) sum=$((2 * ($1 | 127))) value

	for value in "${@:2}"; do
		printf -v hex '%s%02x%s%02x%s' "${hex:0:at}" "$value" "${hex:at+2:sum-at-2}" \
			$(((16#${hex:sum:2} + 16#${hex:at:2} - value) & 255)) "${hex:sum+2}"
		at=$((at + 2))
	done
}

# Sets $hex to the bytes of a file.
read_hex() {
	hex=$(od -An -v -tx1 "$1") || fail "cannot read $1"
	hex=${hex//[[:space:]]/}
}

# loads TEXT HEX FLAW: vckmsctl takes TEXT and tells of FLAW, and the connector shows HEX.
loads() {
	local hex

	put "$tmp/flawed" "$1"
	works vckmsctl edid "$tmp/flawed"
	is "$tmp/out" ""
	says "$tmp/err" "$3"
	says "$tree/vckms/monitor0/edid_flaws" "$3"
	is "$tree/vckms/refusal" ""
	prefers vckms 1024x768
	read_hex "$port/edid"
	[ "$hex" = "$2" ] || fail "after '$3' the connector shows $hex, not $2"
}

# Only the CTA extension of the hdr EDID lists 3840x2160.
lacks_cta_modes() {
	slurp "$port/modes"
	[[ $text != *3840x2160* ]] || fail "the extension's modes remain: $text"
}

# offers MODE...: the kernel's list, as WxH@HZ, starts so and has no other preferred mode.
offers() {
	local line found=() preferred=0 card=${port%/*} virtual=

	works drm_info "/dev/dri/${card##*/}"
	while IFS= read -r line; do
		[[ ${line,,} != *"type: virtual"* ]] || virtual=1
		[ -n "$virtual" ] || continue
		[[ $line != *Properties* ]] || break
		[[ $line =~ [0-9]+x[0-9]+@[0-9.]+ ]] || continue
		found+=("${BASH_REMATCH[0]}")
		[[ $line != *preferred* ]] || preferred=$((preferred + 1))
	done <"$tmp/out"
	[[ "${found[*]} " = "$* "* && $preferred = 1 ]] ||
		fail "$preferred modes are preferred of ${found[*]}"
}

test_modes() {
	local monitor=$tree/vckms/monitor0

	command -v drm_info >/dev/null || { echo "drm_info is missing" >"$tmp/skip" && exit 77; }
	probe vckms
	works put "$monitor/edid" sdr
	works vckmsctl mode 5120x1440@239.76 8192x8192@1000 800x600@23.98
	is "$monitor/preferred_mode" 5120x1440@239.76,8192x8192@1000,800x600@23.976
	# No client has probed since the console did, whose framebuffer is smaller than these.
	is "$port/modes" $'5120x1440\n8192x8192\n1920x1080\n800x600\n640x480'
	offers 5120x1440@239.76 8192x8192@1000.00 1920x1080@60.00 800x600@23.98 640x480@59.94

	# The preferred mode is in both the base block and DisplayID, and must be listed once.
	works put "$monitor/preferred_mode" "1920x1080@59.94 4096x2160"
	offers 1920x1080@59.94 4096x2160@60.00 1920x1080@60.00 640x480@59.94

	works put "$monitor/edid" vrr
	works put "$monitor/preferred_mode" 4096x2160
	offers 4096x2160@60.00 4096x2160@200.00

	works put "$monitor/preferred_mode" 1024x768
	works put "$monitor/edid" hdr
}

test_flawed_edids() {
	local monitor=$tree/vckms/monitor0 hex good base wrong

	works put "$monitor/edid" hdr
	works put "$monitor/preferred_mode" 1024x768
	read_hex "$monitor/edid_data"
	good=$hex
	change_bytes 126 0
	base=${hex:0:256}

	loads "$good"$'\nagain:\n'"$good" "$good" "the same EDID 2 times"
	says "$port/modes" 3840x2160
	loads "ff${good:2}" "$good" "the header is wrong in 1 of its 8 bytes"
	says "$port/modes" 3840x2160
	printf -v wrong '%s%02x' "${good:0:510}" $((16#${good:510} ^ 1))
	loads "$wrong" "$wrong" "the block was kept as it is"
	says "$port/modes" 3840x2160

	loads "${good:0:256}" "$base" "extension block 1 is missing"
	lacks_cta_modes
	loads "${good:0:256}70${good:258}" "$base" "the block was dropped"
	lacks_cta_modes

	# An HF-EEODB that counts three extensions, then the video data block.
	hex=$good
	change_bytes 132 0xe2 0x78 3 0x42 16 97
	wrong=$hex
	change_bytes 134 1
	loads "$wrong" "$hex" "extension blocks 2 to 3 are missing"
	says "$port/modes" 3840x2160

	# After the last data block come an HDMI block with VICs 9 and 4, and a long 4:2:0 map.
	hex=$good
	change_bytes 130 48
	change_bytes 152 0x6c 3 0x0c 0 0x10 0 0 0x3c 0x20 0 0x40 9 4 0xea 0x0f 0 0 0 0 0 0 0 0 1
	wrong=$hex
	change_bytes 162 0x20 4 0 0xe9 0x0f 0 0 0 0 0 0 0 0 0
	loads "$wrong" "$hex" "HDMI VIC 9"
	says "$port/modes" 4096x2160

	# A refusal, and a change that leaves the EDID, leave its flaws too.
	hex=$good
	change_bytes 12 9
	put "$tmp/two" "$good"$'\n'"$hex"
	fails "line 2 starts a second EDID" vckmsctl edid "$tmp/two"
	works vckmsctl plug
	says "$monitor/edid_flaws" "4:2:0 map"

	put "$tmp/good" "$good"
	works vckmsctl edid "$tmp/good"
	is "$tmp/err" ""
	loads "${good}ff" "$good" "the rest was ignored"
	works vckmsctl edid hdr
	is "$monitor/edid_flaws" ""
	works dmesg --level=emerg,alert,crit,err,warn,notice
	! grep -E 'EDID (block|has)|HDMI VIC|drm_edid' "$tmp/out" || fail "the DRM core complained"
}

test_profiles() {
	local row

	works vckmsctl profiles
	is "$tmp/out" "$(printf '%s\n' full amdgpu-dcn3 amdgpu-dcn2 intel-xe3p intel-gen9 nvidia-ada \
		vc4-pi4 rockchip-rk3588 komeda-d71 vkms next)"
	works mkdir "$tree/any"
	for row in "amdgpu-dcn3 14 6 5 72" "amdgpu-dcn2 13 6 4 0" "intel-xe3p 24 4 4 38" \
		"vkms 10 1 2 50" "komeda-d71 8 2 4 0"; do
		works put "$tree/any/enabled" 0
		works put "$tree/any/profile" "${row%% *}"
		works put "$tree/any/monitor0/status" 2
		works put "$tree/any/enabled" 1
		has any "${row#* }"
	done
	refuses "$tree/any" profile full EBUSY
	fails "is off" vckmsctl -d any -c 0 screenshot "$tmp/off.png"
	works vckmsctl -d any -m monitor1 unplug
	is "$tree/any/monitor1/status" 2
	works rmdir "$tree/any"
	[ ! -e "$faux/any" ] || fail "the device outlived its directory"
}

test_strict() {
	local device=$tree/any

	is "$tree/vckms/strict" 1
	works mkdir "$device"
	is "$device/strict" 1
	refuses "$device" strict maybe EINVAL
	works put "$device/strict" 0
	works put "$device/profile" amdgpu-dcn3
	is "$device/strict" 0
	is "$device/monitor0/type" DP
	is "$device/monitor3/status" 2
	works put "$device/enabled" 1
	has any 14 6 5 72
	refuses "$device" strict 1 EBUSY

	works vckmsctl create --strict=0 xe intel-xe3p
	reports list '"profile":"intel-xe3p","strict":0'
	works vckmsctl create --strict=0 hub intel-xe3p --dock 1
	is "$tree/hub/strict" 0
	works vckmsctl create --strict on --from "$seeds/description/version2.yaml"
	is "$tree/on/strict" 1
	works vckmsctl -d on load "$seeds/description/version2.yaml"
	is "$tree/on/strict" 0
	fails "takes 0 or 1" vckmsctl create --strict=2 two
	fails "does not take --strict" vckmsctl list --strict
}

test_create_and_remove() {
	works vckmsctl create amd amdgpu-dcn2
	slurp "$tmp/out"
	[ -e "$faux/amd/drm/${text#/dev/dri/}" ] || fail "it printed '$text'"
	exec 3<"$text" || fail "cannot open $text"
	works vckmsctl remove amd
	exec 3<&-
	fails "choose from full" vckmsctl create amd amdgpu
	fails "starts with a letter" vckmsctl create 0
	lists "$tree" "profiles vckms"
}

test_own_hardware() {
	local own=$tree/own

	make_device "$own"
	works mkdir "$own"/{planes/q,planes/shared,crtcs/d}
	refuses "$own" enabled 1 EINVAL "plane 'q' has no possible CRTC"
	works ln -s "$own/crtcs/d" "$own/planes/q/possible_crtcs"
	works ln -s "$own"/crtcs/{c,d} "$own/planes/shared/possible_crtcs"
	refuses "$own" enabled 1 EINVAL "CRTC 'd' has no encoder"
	works ln -s "$own/crtcs/d" "$own/encoders/e/possible_crtcs"
	refuses "$own" enabled 1 EINVAL "CRTC 'd' has no primary plane"
	gives EEXIST ln -s "$own/crtcs/d" "$own/encoders/e/possible_crtcs/again"
	gives EINVAL ln -s "$own/planes/p" "$own/encoders/e/possible_crtcs"
	works put "$own/planes/q/type" 1

	works put "$own/planes/p/pipelines" "curve:pq125, matrix!;lut3d:33"
	refuses "$own" planes/p/pipelines "lut3d:34" EINVAL
	is "$own/planes/p/pipelines" "curve:pq125 matrix!; lut3d:33"
	refuses "$own" connectors/k/type Writeback EINVAL "not Writeback"
	works put "$own/connectors/k/type" hdmi-a
	works put "$own/connectors/k/edid" sdr
	works put "$own/crtcs/d/writeback" 1
	works put "$own/profile" full
	refuses "$own" enabled 1 EINVAL "must have empty"
	works put "$own/profile" none

	works put "$own/enabled" 1
	has own 3 2 2 3
	refuses "$own" connectors/k/type DP EBUSY
	gives EBUSY mkdir "$own/planes/late"
	works vckmsctl -d own -m k unplug
	probe own HDMI-A
	is "$port/status" disconnected
	works vckmsctl remove own
	[ ! -e "$faux/own" ] || fail "the device outlived its directory"
}

test_settings() {
	local own=$tree/own

	make_device "$own"
	is "$own/planes/p/max_upscale" 64
	works put "$own/planes/p/rotations" rotate-180
	works put "$own/planes/p/type" 2
	is "$own/planes/p/max_upscale" 1
	is "$own/planes/p/rotations" rotate-180
	works put "$own/planes/p/type" 1
	refuses "$own" planes/p/max_upscale 65 EINVAL
	refuses "$own" connectors/k/formats all ENODEV
	refuses "$own" enabled 1 EINVAL "plane 'p' must have rotate-0"
	says "$own/hardware" "rotations rotate-180"
	works put "$own/planes/p/rotations" none
	works put "$own/enabled" 1
	refuses "$own" crtcs/c/ctm 0 EBUSY
	works mkdir "$tree/any"
	works put "$tree/any/profile" intel-xe3p
	is "$tree/any/cursor_size" 256x256
	refuses "$tree/any" cursor_size 64x64 EINVAL "the profile sets"
}

test_load() {
	local sample=$seeds/description/version1.yaml before

	# Hardware from a file would keep the module loaded for the tests that follow.
	trap 'vckmsctl remove vckms 2>/dev/null' EXIT
	works vckmsctl describe
	slurp "$tmp/out"
	before=$text
	printf 'version: 1\nprofile: full\nplanes:\n  primary0: remove\n' >"$tmp/bad"
	fails "bad:2: CRTC 'crtc0' has no primary" vckmsctl load "$tmp/bad"
	is "$tree/vckms/profile" full
	fails "starts with a letter" vckmsctl create 0 --from "$sample"
	lists "$tree" "profiles vckms"

	works vckmsctl load "$sample"
	has vckms 4 3 3 3
	works vckmsctl edid hdr
	says "$tmp/err" "modes none"
	works vckmsctl modes none
	works vckmsctl mode 800x600
	prefers vckms 800x600 HDMI-A
	works vckmsctl -m monitor1 plug
	reports list '"name":"monitor1","type":"DP","status":"connected"'

	works vckmsctl load - <<<"$before"
	works vckmsctl describe
	is "$tmp/out" "$before"
	works vckmsctl remove vckms
	is "$tree/vckms/profile" full
	has vckms 5 1 2 52
}

test_links() {
	works vckmsctl create --panel left-side-up set
	works vckmsctl -d set edid tv
	probe set
	says "$port/modes" 4096x2160
	reports list '"edid":"tv","mode":"1024x768@60","link":"hdmi-2.0"' \
		'"panel_orientation":"left-side-up"'
	works vckmsctl -d set link hdmi-1.4
	works vckmsctl -d set describe
	says "$tmp/out" $'link: hdmi-1.4\n    panel_orientation: left-side-up'
	fails "hdmi-2.0" vckmsctl -d set link hdmi-3
	fails "left-side-up" vckmsctl create --panel left other
	lists "$tree" "profiles set vckms"
}

# has_displayports DEVICE COUNT
has_displayports() {
	local ports tries

	for ((tries = 0; tries < 200; tries++)); do
		ports=("$faux/$1"/drm/card*/card*-DP-*)
		[ ${#ports[@]} != "$2" ] || return 0
		sleep 0.1
	done
	fail "$1 has ${#ports[@]} DP connectors, not $2"
}

test_dock() {
	works vckmsctl create hub --dock 2
	has_displayports hub 3
	reports list '"name":"dock","type":"DP","status":"connected","edid":"none"' \
		'"ports":"port1,port2","link":"dp-hbr2x4"' \
		'"name":"port2","type":"DP","status":"connected","edid":"hdr","mode":"1024x768@60","dock":"dock"'
	works vckmsctl -d hub -m port2 link dp-hbrx2
	reports list '"dock":"dock","link":"dp-hbrx2"'
	works vckmsctl -d hub unplug
	is "$tree/hub/connectors/monitor0/status" 2
	works vckmsctl -d hub -m dock unplug
	has_displayports hub 1
	works vckmsctl -d hub load "${0%/*}/../../examples/dock.yaml"
	has_displayports hub 3
	works vckmsctl -d hub describe
	says "$tmp/out" "dock: dock"

	# A burst takes the dock away at once, and its ports' links must go bad all the same.
	slurp "${0%/*}/../../examples/dock.yaml"
	text=${text/link: dp-hbr2x4/inject: hotplug-burst ms=30000}
	works vckmsctl -d hub load - <<<"${text/hdr_metadata: true/inject: bad-link}"
}

test_inject() {
	works vckmsctl create frail --from - <<<$'version: 1\nprofile: amdgpu-dcn2\ninject: [test-error count=99]'
	works vckmsctl -d frail inject dropout after=30000 count=99
	works vckmsctl -d frail inject
	says "$tmp/out" "device: test-error errno=EINVAL"
	says "$tmp/out" "monitor0: dropout after=30000"
	works vckmsctl -d frail -m monitor0 inject clear
	works vckmsctl -d frail --json inject
	says "$tmp/out" '"injections":'
	says "$tmp/out" '"failure":'
	says "$tmp/out" test-error
	[[ $text != *dropout* ]] || fail "the monitor's failure stays: $text"
	works vckmsctl -d frail inject clear
	works vckmsctl -d frail inject
	is "$tmp/out" ""
	fails "takes only these" vckmsctl -d frail inject late-flip errno=EIO
}

test_monitor_names() {
	local name

	works vckmsctl create hub --from "${0%/*}/../../examples/dock.yaml"
	probe hub eDP
	name=${port##*/card}
	name=${name#*-}
	is "$tree/hub/connectors/panel/drm_name" "$name"
	works vckmsctl -d hub -m "$name" unplug
	is "$port/status" disconnected
	works vckmsctl list
	says "$tmp/out" "panel_orientation=normal drm_name=$name"
	works vckmsctl --json list
	says "$tmp/out" "\"drm_name\":\"$name\""

	# A port has a connector only while its dock is plugged in.
	slurp "$tree/hub/connectors/port2/drm_name"
	name=$text
	works vckmsctl -d hub -m "$name" inject unreadable-edid
	is "$tree/hub/connectors/port2/inject" unreadable-edid
	works vckmsctl -d hub -m dock unplug
	is "$tree/hub/connectors/port2/drm_name" ""
	fails "has no monitor '$name'" vckmsctl -d hub -m "$name" plug
	fails "has no monitor ''" vckmsctl -d hub -m "" plug
	works vckmsctl remove hub
}

# A command that cannot do what it is asked must fail, and change nothing.
test_no_false_success() {
	local monitor=$tree/any/monitor0 mode="148500 1920 2008 2052 2200 1080 1084 1089 1125" long

	works vckmsctl create any
	works vckmsctl -d any modes - <<<"$mode"
	# What an editor or a terminal adds is gone before the driver sees the file.
	printf '\xff\xfe' >"$tmp/wide"
	printf '\e[1m%s\e[m\r\n' "$mode" | sed 's/./&\x00/g' | tr -d '\n' >>"$tmp/wide"
	works vckmsctl -d any modes none
	works vckmsctl -d any modes "$tmp/wide"
	fails "has no mode" vckmsctl -d any modes - <<<" "
	is "$monitor/modes" "$mode"
	fails "modes none" vckmsctl -d any mode 800x600
	works vckmsctl -d any modes none
	printf -v long '%4090s' 800x600
	gives EFBIG vckmsctl -d any mode "$long" 640x480
	is "$monitor/preferred_mode" 1024x768@60
	works put "$tree/any/enabled" 0
	fails "not enabled" vckmsctl -d any inject
	fails "only an enabled device" vckmsctl -d any inject release-flip
}

to_full_disk() {
	"$@" >/dev/full
}

test_failed_output() {
	local command

	for command in "-j "{list,profiles,why} describe "describe --from $seeds/description/version1.yaml"; do
		# shellcheck disable=SC2086 # a command and its arguments
		fails "standard output: No space left" to_full_disk vckmsctl $command
	done
}

test_device_limit() {
	local device devices=("$tree"/d{01..16})

	works mkdir "${devices[@]}"
	for device in "${devices[@]}"; do
		works put "$device/profile" amdgpu-dcn2
		works put "$device/monitor0/status" 2
		[ "$device" = "$tree/d16" ] || works put "$device/enabled" 1
	done
	refuses "$tree/d16" enabled 1 ENOSPC
	# Only the driver can refuse this, and so load has to undo its work.
	fails "at most 16 devices" vckmsctl -d d16 load "$seeds/description/version1.yaml"
	is "$tree/d16/profile" amdgpu-dcn2
	is "$tree/d16/monitor0/status" 2
	lists "$tree/d16/planes" ""
	works put "$tree/d01/enabled" 0
	works put "$tree/d16/enabled" 1
}

refuse_often() {
	local _

	for _ in {1..30}; do
		gives EINVAL put "$tree/vckms/enabled" maybe
	done
	# A rate limit reports in its next interval.
	sleep 6
	gives EINVAL put "$tree/vckms/enabled" maybe
}

# IGT fails a test during which the kernel logs anything at the level of a warning.
test_many_refusals() {
	local count

	logged info refuse_often
	count=$(grep -c 'vckms.*must be 0 or 1' "$tmp/log")
	((count > 0 && count < 30)) || fail "$count of 31 refusals are logged as information"
	logged emerg,alert,crit,err,warn refuse_often
	! grep vckms "$tmp/log" || fail "refusals or their rate limit are logged as warnings"
}

test_bad_parameters() {
	local row rows=(
		"profile=amd|profile=amd: there is no such profile"
		"edid=dolby|edid=dolby: choose from"
		"preferred_mode=9000x9000|from 64 to 8192"
		"profile=vkms preferred_mode=800x600|no EDID"
		"profile=komeda-d71 enable_cursor=1|no cursor plane"
	)

	unload
	for row in "${rows[@]}"; do
		# shellcheck disable=SC2086 # several parameters
		logged err fails "Invalid parameters" insmod "$VCKMS_MODULE" ${row%|*}
		says "$tmp/log" "${row#*|}"
	done
}

test_parameters() {
	reload profile=vkms enable_overlay=0 enable_plane_pipeline=0 enable_writeback=0 edid=sdr \
		preferred_mode=800x600,4096x2160@59.94
	has vckms 2 1 1 0
	works vckmsctl describe
	says "$tmp/out" 'preferred_mode: "800x600@60,4096x2160@59.94"'
	[[ $text != *overlay* ]] || fail "it describes overlays: $text"
	prefers vckms 800x600
	says "$port/modes" 4096x2160

	reload profile=amdgpu-dcn2 strict=0
	has vckms 13 6 4 0
	is "$tree/vckms/strict" 0

	reload create_default_dev=0
	lists "$tree" profiles
	gives EINVAL mkdir "$tree/vckms"
	fails "there is no device" vckmsctl plug
}

test_identity_vkms() {
	local old=/sys/kernel/config/vkms/old

	reload identity=vkms
	works vckmsctl unplug
	probe vkms
	is "$port/status" disconnected

	make_device "$old"
	lists "${old%/*}" old
	lists "$old" "connectors crtcs enabled encoders planes"
	lists "$old/planes/p" "possible_crtcs type"
	lists "$old/connectors/k" "possible_encoders status"
	lists "$old/crtcs/c" writeback
	lists "$old/encoders/e" possible_crtcs
	works put "$old/enabled" 1
	works vckmsctl -d old describe
	says "$tmp/out" $'  p:\n    type: primary\n    possible_crtcs: [c]'
	works vckmsctl -d old unplug
	is "$old/connectors/k/status" 2
	fails "only VKMS's settings" vckmsctl -d old edid hdr
	fails "named 'old' already" vckmsctl create old
	works vckmsctl remove old
	works vckmsctl create new amdgpu-dcn2
}

[ $# -gt 0 ] || set -- default_device screenshot why help_and_completion hotplug edids modes \
	flawed_edids profiles strict create_and_remove own_hardware settings device_limit many_refusals \
	load links dock inject monitor_names no_false_success failed_output \
	bad_parameters parameters identity_vkms

status=0
for name; do
	("test_$name")
	case $? in
	0) echo "ok config.$name" ;;
	77) echo "skip config.$name: $(<"$tmp/skip")" ;;
	*) echo "not ok config.$name" && status=1 ;;
	esac
	remove_devices
done

rmmod vckms
insmod "$VCKMS_MODULE" || status=1
exit $status
