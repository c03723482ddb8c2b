# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the variables of tests/install/steps
# The tests of an installed driver, which need a guest.

# Prints what udev has recorded about the card of a faux device.
card_properties() {
	udevadm settle --timeout 120
	udevadm info --query property /sys/devices/faux/"$1"/drm/card[0-9]* | tee /dev/stderr
}

off_seat() {
	local properties tags

	properties=$(card_properties "$1")
	tags=$(grep ^CURRENT_TAGS= <<<"$properties")
	grep -x ID_SEAT=seat-vckms <<<"$properties"
	[[ $tags = *:mutter-device-ignore:* && $tags != *:master-of-seat:* ]]
}

# on_seat DEVICE SEAT: as without our rule.
on_seat() {
	local properties

	properties=$(card_properties "$1")
	same "$(sed -n 's/^ID_SEAT=//p' <<<"$properties")" "$2"
	grep '^CURRENT_TAGS=.*:master-of-seat:' <<<"$properties"
}

modprobe_vckms() {
	modprobe vckms
	modinfo -F filename vckms | grep /updates/dkms/
	same "$(cat /sys/module/vckms/version)" "$version"
}

# Random scenes through writeback, each compared with the model.
frames() {
	VCKMS_SCENES=5 "$top/build/tests/kms/pixels" random_scenes
}

udev_rule() {
	off_seat vckms
	vckmsctl create extra vkms
	off_seat extra
	vckmsctl remove extra
}

# Its first line would be a complaint if the keyboard and the pointer were on seat0.
live_view() {
	modprobe uinput
	mkfifo /run/view
	vckms-view &>/run/view &
	head -n 1 /run/view | tee /dev/stderr | grep ^VNC_PASSWORD=
	kill $!
}

udev_opt_in() {
	mkdir -p /run/udev/rules.d
	echo 'SUBSYSTEM=="drm", KERNELS=="shown", ENV{ID_SEAT}="seat0"' \
		>/run/udev/rules.d/71-vckms-seat.rules
	udevadm control --reload
	vckmsctl create shown vkms
	on_seat shown seat0
	vckmsctl remove shown
}

udev_other_driver() {
	modprobe vgem
	on_seat vgem ''
}

udev_identity_vkms() {
	rmmod vckms
	modprobe vckms identity=vkms
	off_seat vkms
	vckmsctl create extra vkms
	off_seat extra
	vckmsctl remove extra
}

unload() {
	rmmod vckms
	[ ! -e /sys/module/vckms ]
}

# The commands of docs/install.md, for a module that modprobe does not know.
insmod_by_hand() {
	modinfo -F depends "$VCKMS_MODULE" | tr , ' ' | xargs modprobe -a
	insmod "$VCKMS_MODULE"
	off_seat vckms
}

step_use() {
	/usr/lib/systemd/systemd-udevd --daemon >/run/udevd.log 2>&1
	require modprobe_vckms
	check frames udev_rule live_view udev_opt_in udev_other_driver udev_identity_vkms unload
	[ "$route" != source ] || check insmod_by_hand
}
