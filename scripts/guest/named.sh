# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # the variables of scripts/vm
# The part of scripts/vm for guests that stay up. Each has a directory, $home, with these files:
#
#   lock      is held for as long as any of the guest's processes lives
#   pid       of scripts/guest/boot, which stops the guest at SIGUSR1
#   settings  the variables that a command in the guest needs
#   agent     the host's end of the guest's agent, as it was at the start
#   socket    leads to that, once the guest is ready
#   output    what scripts/guest/boot has said
#   started   tells that the guest is ready; its time is that of the last look at the root's packages
#   told      the number of the first line of the output that --start has not shown
#   status    its exit status, once it has ended

# shellcheck source=scripts/guest/judge.sh
. "$top/scripts/guest/judge.sh"
guests=$cache/guests

# Whoever can write to this directory could run commands as its user.
check_guests() {
	[ ! -e "$guests" ] || [ "$(stat -L -c %u.%a "$guests")" = "$EUID.700" ] ||
		die "$guests is not yours alone; set VCKMS_CACHE to a directory of your own"
}

# find_home NAME
find_home() {
	[[ $1 =~ ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$ ]] ||
		die "a guest's name has up to 64 letters, digits, '_', '.' and '-', unlike ${1@Q}"
	check_guests
	name=$1 home=$guests/$1
}

is_running() {
	{ ! flock -ns 8; } 2>/dev/null 8<"$home/lock"
}

wait_for_the_end() {
	{ flock -s 8; } 2>/dev/null 8<"$home/lock" || true
}

tell_the_rest() {
	tail -n +"$(cat "$home/told" 2>/dev/null || echo 1)" "$home/output" >&2 || true
}

# Says how a guest has ended, and exits.
die_of_the_end() {
	local status

	wait_for_the_end
	status=$(cat "$home/status" 2>/dev/null) || true
	if [ ! -e "$home" ] || [ "$status" = 0 ]; then
		die "the guest '$name' has been stopped"
	elif [ -z "$status" ]; then
		die "the guest '$name' has been killed; --start starts it again"
	fi
	say "the guest '$name' has ended with status $status; --start starts it again"
	tell_the_rest
	exit $((status == 123 ? 123 : failure_status))
}

# Takes the name, and leaves the directory open as $home_fd. That is removed unless the guest starts.
claim_home() {
	[ -e "$guests" ] || install -d -m 00700 "$guests" || die "cannot make $guests"
	{ install -d -m 00700 "$home" && exec {lock_fd}>>"$home/lock"; } || die "cannot write to $guests"
	check_guests
	flock -w 1 "$lock_fd" || die "the guest '$name' is running already"
	find "$home" -mindepth 1 ! -name lock -delete
	exec {home_fd}<"$home"
	trap 'rm -rf "$home"' EXIT
}

# Whoever started us may be waiting for the end of a pipe that we have inherited.
close_other_descriptors() {
	local fd

	for fd in "/proc/$BASHPID/fd"/*; do
		fd=${fd##*/}
		[[ " 0 1 2 255 $* " = *" $fd "* ]] || exec {fd}>&-
	done
}

# start_guest BOOT...: it prints a line once the guest is ready.
start_guest() {
	local pid follower messages status=0

	: >"$home/output"
	mkfifo "$home/ready"
	{
		close_other_descriptors "$lock_fd" "$home_fd" "$here_fd" "$root_fd" "$device_fd" "$log_fd"
		exec setsid "$@"
	} </dev/null >"$home/ready" 2>>"$home/output" &
	pid=$!
	exec {lock_fd}>&-
	echo $pid >"$home/pid"
	# shellcheck disable=SC2064 # the guest's number as it is now
	trap "kill $pid" HUP INT TERM

	{
		read -r _ <"$home/ready" && : >"$home/started"
	} &
	follower=$!
	tail -n +1 -f -s 0.05 --pid $follower "$home/output" >&2 &
	until wait $!; do kill -0 $! 2>/dev/null || break; done
	if [ -e "$home/started" ]; then
		trap - EXIT
		echo $(($(wc -l <"$home/output") + 1)) >"$home/told"
		# No command would be blamed for a warning of the boot.
		messages=$("$home/agent" run -- "$home" / /run/vckms/busybox dmesg </dev/null) ||
			die_of_the_end
		! kernel_warned "$messages" 2>/dev/null || stop_guest
		exit 0
	fi
	wait $pid || status=$?
	exit $((status ? status : failure_status))
}

stop_guest() {
	local status

	[ -e "$home" ] || die "no guest is named '$name'"
	if is_running; then
		# Until the guest is ready, nothing may be there to catch the other signal.
		[ -e "$home/started" ] && status=USR1 || status=TERM
		kill -$status "$(cat "$home/pid")" 2>/dev/null || true
		wait_for_the_end
	fi
	[ -e "$home/started" ] || { rm -rf "$home"; exit 0; }
	tell_the_rest
	status=$(cat "$home/status" 2>/dev/null) || say "the guest '$name' had been killed"
	rm -rf "$home"
	exit "${status:-$failure_status}"
}

list_guests() {
	check_guests
	for home in "$guests"/*; do
		{ [ -e "$home/started" ] && is_running; } || continue
		eval "$(<"$home/settings")"
		printf '%s\t%s\t%s\n' "${home##*/}" "$accel" "$(quoted "$here")"
		sed -n 's/^VNC_PASSWORD=/\t&/p' "$home/output"
	done
}

need_guest() {
	[ -e "$home" ] || die "no guest is named '$name'; see --list"
	is_running || die_of_the_end
	[ -e "$home/started" ] || die "the guest '$name' is still starting"
}

# A command runs in the current directory if the guest shares that, and otherwise in the guest's own.
enter_guest() {
	local current more=("${allowed[@]}") flags=(-t "$timeout") start

	current=$(pwd -P)
	eval "$(<"$home/settings")"
	allowed+=("${more[@]}")
	case $current/ in
	"${here%/}"/*) start=$directory/${current#"$here"} ;;
	"$checkout"/*) start=$current ;;
	*)
		[[ $1 != [^/]*/* ]] || die "the guest does not share this directory, but $(quoted "$here")"
		start=$directory
		;;
	esac
	[ "$current" = "$here" ] || [ "${gdb[0]}" = gdb ] || gdb=(env -C "$here" "${gdb[@]}")
	[ -z "$interactive" ] || flags+=(-i)
	if [ -z "$sets" ] || [ "$sets" -nt "$home/started" ]; then
		flags+=(-r)
		touch "$home/started"
	fi
	flags+=(-x "$(declare -p name here gdb allowed log_fd failure_status)
		. ${top@Q}/scripts/lib.sh; . ${top@Q}/scripts/guest/named.sh
		home=${home@Q}; finish_command \"\$@\"")
	exec "$home/agent" run "${flags[@]}" -- "$home" "$(realpath -ms "$start")" "$@"
}

# finish_command STATUS|gone DESCRIPTOR: the agent runs this, with the records of /dev/kmsg.
finish_command() {
	local messages

	messages=$(sed -E '/^ /d; s/^[0-9]+,[^;]*;//' <&"$2")
	[ -z "$log_fd" ] || printf %s "${messages:+$messages$'\n'}" >&"$log_fd" ||
		die "cannot write the kernel's log"
	[ -z "$messages" ] || tell_of_crashes "$messages" "$here"
	[ "$1" != gone ] || die_of_the_end
	[ -z "$messages" ] || ! kernel_warned "$messages" || exit 123
	exit "$1"
}

# The server runs in the Debian root, which reaches $home only through a descriptor.
view_guest() {
	eval "$(<"$home/settings")"
	exec {home_fd}<"$home"
	cd "$top" && scripts/root --with view && lock_checkout &&
		scripts/root -- make -s -f tools/Makefile O=build/view view >&2 || exit "$failure_status"
	exec 9>&-
	exec scripts/root -- scripts/guest/view "$job" "/proc/self/fd/$home_fd" "$monitor"
}
