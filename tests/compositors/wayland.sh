# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the variables of run and lib.sh
# The tests of Wayland compositors.

socket=wayland-1

# start_weston RENDERER [CORE_SETTINGS [OUTPUT_SETTINGS]]
start_weston() {
	printf '[core]\n%b\n[output]\nname=%s\n%b\n' "${2:-}" "$connector" "${3:-}" \
		>"$log/weston.ini"
	start weston weston --backend=drm --drm-device="$card" --renderer="$1" --shell=kiosk \
		--config="$log/weston.ini" --socket=$socket --idle-time=0 --continue-without-input \
		--logger-scopes=log,drm-backend
}

start_weston_hdr() {
	start_weston gl "color-management=true\n${1:-}" \
		'eotf-mode=st2084\ncolorimetry-mode=bt2020rgb'
}

# start_sway RENDERER [SETTING]
start_sway() {
	local devices=(WLR_BACKENDS=drm WLR_DRM_DEVICES="/dev/dri/$card")

	! in_session || devices=()
	printf 'xwayland disable\nswaybg_command -\n%s\n' "${2:-}" >"$log/sway.conf"
	start sway env "${devices[@]}" WLR_RENDERER="$1" sway --debug --config "$log/sway.conf"
}

start_bus() {
	export DBUS_SESSION_BUS_ADDRESS=unix:path=$XDG_RUNTIME_DIR/bus
	export DBUS_SYSTEM_BUS_ADDRESS=$DBUS_SESSION_BUS_ADDRESS
	start dbus dbus-daemon --session --nofork --address="$DBUS_SESSION_BUS_ADDRESS"
	await "the session bus" test -S "$XDG_RUNTIME_DIR/bus"
}

# start_kwin Q|O2: with QPainter or OpenGL. If it finds no logind, it opens the device itself.
start_kwin() {
	in_session || start_bus
	start kwin env KWIN_COMPOSE="$1" KWIN_DRM_DEVICES="/dev/dri/$card" \
		QT_FORCE_STDERR_LOGGING=1 \
		QT_LOGGING_RULES='kwin_wayland_drm.debug=true;kwin_core.debug=true' \
		kwin_wayland --drm --socket $socket --no-lockscreen --no-global-shortcuts \
		--no-kactivities
}

# kscreen-doctor's status does not tell whether KWin took the settings, so ask the monitor.
switch_kwin_to_hdr() {
	WAYLAND_DISPLAY=$socket QT_QPA_PLATFORM=wayland timeout "$patience" kscreen-doctor \
		"output.$connector."{hdr.enable,wcg.enable,sdr-brightness.203}
	vckmsctl wait --timeout 0 "${hdr[@]}"
}

# start_client NAME ARG...
start_client() {
	await "the compositor's socket" test -S "$XDG_RUNTIME_DIR/$socket"
	start "$1" env WAYLAND_DISPLAY=$socket "$helpers/show-bars" "${@:2}"
}

output_came_back() {
	[ "$(grep -cx "output $connector" "$log/client.log")" -ge 2 ]
}

# check_hotplug [MODE]: the second client has other colours, so a frame left over from before
# cannot pass.
check_hotplug() {
	start_client client "${colours[@]}"
	expect_bars "the client's colours" "${1:---exact}" "${colours[@]}"
	unplug
	await "the output to go" grep -x "removed $connector" "$log/client.log"
	plug
	await "the output to come back" output_came_back
	stop client
	start_client second-client "${other_colours[@]}"
	expect_bars "the second client's colours" "${1:---exact}" "${other_colours[@]}"
}

# check_hdr MODE RRGGBB...
check_hdr() {
	expect "an HDR signal" wait "${hdr[@]}"
	expect_bars "the client's colours in PQ" "$@"
	{ vckmsctl show; cat "$log/last-check.log"; } | note
}

check_pipeline() {
	await "a plane pipeline" active_colorops
	check_hdr "$@"
	active_colorops >/dev/null || fail "the pipeline went before the colours were right"
}

test_weston() {
	start_weston pixman
	check_hotplug
}

test_sway() {
	start_sway pixman
	check_hotplug
}

test_sway_vrr() {
	vckmsctl edid vrr || fail "cannot plug the vrr monitor in"
	vckmsctl mode "$size@144" || fail "cannot give it a fast mode"
	start_sway pixman 'output * adaptive_sync on'
	start_client client "${colours[@]}"
	expect "variable refresh" wait vrr=48-144
	expect_bars "the client's colours" --exact "${colours[@]}"
	SWAYSOCK=$(echo "$XDG_RUNTIME_DIR"/sway-ipc.*) swaymsg 'output * adaptive_sync off' >/dev/null ||
		fail "sway keeps adaptive sync on"
	expect "a fixed refresh rate" wait vrr=off mode="$size@144"
	vckmsctl edid hdr && vckmsctl mode "$size"
}

# sway must hear of the bad link, and set a mode that the slower one carries.
test_sway_bad_link() {
	vckmsctl link dp-hbr2x4 || fail "cannot give the monitor a link"
	vckmsctl mode "$size@240" "$size@60" || fail "cannot give it a fast mode"
	start_sway pixman
	start_client client "${colours[@]}"
	expect "the fast mode" wait mode="$size@240" link=dp-hbr2x4
	expect_bars "the client's colours" --exact "${colours[@]}"
	vckmsctl inject bad-link link=dp-hbrx1 || fail "cannot make the link fail"
	expect "a mode on the slower link" wait mode="$size@60" link=dp-hbrx1 link_status=good
	stop client
	start_client second-client "${other_colours[@]}"
	expect_bars "the second client's colours" --exact "${other_colours[@]}"
	vckmsctl link auto && vckmsctl mode "$size"
}

# count_lines PATTERN COUNT: whether the client has reported that many such events.
count_lines() {
	[ "$(grep -c "$1" "$log/client.log")" = "$2" ]
}

# The device has one CRTC, so sway must give it to the dock's monitor again after each docking.
test_sway_dock() {
	local round

	vckmsctl create docked --dock 1 >/dev/null || fail "cannot make a device with a dock"
	vckmsctl -d docked describe >"$log/docked.yaml"
	vckmsctl remove docked
	card=$(vckmsctl load "$log/docked.yaml") || fail "cannot give the default device the dock"
	card=${card##*/}
	unplug
	udevadm settle --timeout="$patience"
	start_sway pixman
	start_client client "${colours[@]}"
	for round in 1 2; do
		await "the dock's output" count_lines '^output DP-' $round
		vckmsctl -m dock unplug || fail "cannot undock"
		await "the output to go" count_lines '^removed DP-' $round
		expect "the CRTC to go off" wait active=0
		vckmsctl -m dock plug || fail "cannot dock"
	done
	await "the dock's output" count_lines '^output DP-' 3
	stop client
	start_client second-client "${other_colours[@]}"
	expect "the dock's link" wait -m port1 link=dp-hbr2x4
	expect_bars "the second client's colours" --exact "${other_colours[@]}"
	stop_all
	vckmsctl remove vckms 2>/dev/null
}

# Only the Vulkan renderer manages colour.
test_sway_hdr() {
	WLR_RENDERER_FORCE_SOFTWARE=1 start_sway vulkan 'output * hdr on'
	start_client client "${colours[@]}"
	check_hdr --srgb-in-pq "${colours[@]}"
}

test_kwin() {
	start_kwin Q
	check_hotplug
}

test_weston_hdr() {
	start_weston_hdr
	start_client client "${colours[@]}"
	check_hdr --srgb-in-pq "${colours[@]}"
}

test_weston_pipeline() {
	start_weston_hdr offload-blend-to-output=true
	start_client client --dmabuf "/dev/dri/$card" "${colours[@]}"
	check_pipeline --srgb-in-pq "${colours[@]}"
}

test_weston_pq_pipeline() {
	start_weston_hdr offload-blend-to-output=true
	start_client client --dmabuf "/dev/dri/$card" --pq "${pq_colours[@]}"
	check_pipeline --near "${pq_colours[@]}"
}

# kwin_with_hdr CLIENT_ARG...
kwin_with_hdr() {
	start_kwin O2
	start_client client "$@"
	await "KWin to answer" grep configured "$log/client.log"
	await "KWin to switch to HDR" switch_kwin_to_hdr
}

test_kwin_hdr() {
	kwin_with_hdr "${colours[@]}"
	check_hdr --srgb-in-pq "${colours[@]}"
}

test_kwin_pipeline() {
	kwin_with_hdr --dmabuf "/dev/dri/$card" "${colours[@]}"
	check_pipeline --srgb-in-pq "${colours[@]}"
}

# KWin scales the curve's output to cd/m2, so values far above 125 reach the next colorop.
test_kwin_pq_pipeline() {
	kwin_with_hdr --dmabuf "/dev/dri/$card" --pq "${pq_colours[@]}"
	check_pipeline --near "${pq_colours[@]}"
}

start_mutter() {
	start mutter mutter --wayland --no-x11 --display-server --wayland-display=$socket
}

test_mutter() {
	start_mutter
	check_hotplug --ten-bits
}

test_mutter_hdr() {
	start_mutter
	start_client client "${colours[@]}"
	await "Mutter to answer" grep configured "$log/client.log"
	await "Mutter to switch to HDR" gdctl set --logical-monitor --primary \
		--monitor "$connector" --color-mode bt2100
	check_hdr --srgb-in-pq "${colours[@]}"
}

# start_hyprland MONITOR_SETTINGS: without the notices and effects that would cover the client.
start_hyprland() {
	cat >"$log/hyprland.conf" <<-EOF
		monitorv2 {
			output = $connector
			mode = preferred
			position = 0x0
			scale = 1
			$1
		}
		xwayland:enabled = false
		animations:enabled = false
		decoration:blur:enabled = false
		misc:disable_hyprland_logo = true
		debug:disable_logs = false
		debug:enable_stdout_logs = true
	EOF
	start hyprland Hyprland --i-am-really-stupid --config "$log/hyprland.conf"
}

# Hyprland tries to open every card that appears, whatever its seat. logind must refuse it.
check_other_card() {
	local rule=/run/udev/rules.d/73-other-card.rules card

	install -D "$top/packaging/72-vckms.rules" $rule && udevadm control --reload &&
		card=$(vckmsctl create other) && udevadm settle --timeout="$patience"
	rm $rule && udevadm control --reload
	[ -n "$card" ] || fail "cannot make a second device"
	await "Hyprland to try $card" grep -i "couldn't open.*$card" "$log/hyprland.log"
	vckmsctl -d other show | grep -F Hyprland && fail "Hyprland took the card of another seat"
	vckmsctl remove other
}

# With software rendering, Hyprland does not take a monitor that is plugged in later.
test_hyprland() {
	start_hyprland ''
	start_client client "${colours[@]}"
	expect_bars "the client's colours" --exact "${colours[@]}"
	check_other_card
}

test_hyprland_hdr() {
	start_hyprland $'bitdepth = 10\ncm = hdr\nsdr_max_luminance = 203'
	start_client client "${colours[@]}"
	check_hdr --srgb-in-pq "${colours[@]}"
}
