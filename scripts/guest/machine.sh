# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # the variables of scripts/guest/boot
# All that differs between the two machines, QEMU and User-Mode Linux. Each has three functions:
#
#   *_begin   starts the command line in $machine, and sets $share_type, $false_devices and
#             the $port_* paths
#   *_share   TAG DIR live|shared|read-only: offers DIR, and sets $options for the guest's mount.
#             What the guest writes reaches the host at once, and so does an error the guest.
#   *_end     PARAMETER...: finishes the command line, with these for the kernel
#
# The machine finds its ports on these descriptors: 3 and 4 for the command's output and errors,
# 5 for the request to stop, 6 and 7 for the terminal's input and output, 8 for the console.
# If there is an agent, the descriptors $to_agent and $from_agent are its port.

# virtio DEVICE: on a PCIe port and with this flag, it is not reset when the guest suspends.
virtio() {
	((++slots))
	machine+=(-device "pcie-root-port,id=slot$slots,chassis=$slots,hotplug=off"
		-device "$1,bus=slot$slots,x-pcie-pm-no-soft-reset=on")
}

qemu_begin() {
	share_type=9p false_devices='' slots=0
	port_out='/dev/vport*p1' port_err='/dev/vport*p2' port_stop='/dev/vport*p3' port_tty=/dev/hvc0
	port_agent='/dev/vport*p4'
	machine=(qemu-system-x86_64 -nodefaults -display none -no-reboot -smp "$cpus" -m "$memory"
		-machine "q35,sata=off,smbus=off" -global ICH9-LPC.disable_s3=1
		-kernel "$image" -initrd "$initramfs" -serial file:/proc/self/fd/8)
	if [ "$accel" = kvm ]; then
		machine+=(-accel kvm -cpu host)
	else
		machine+=(-accel "tcg,thread=multi" -cpu "max,la57=off")
	fi
	virtio virtio-serial-pci
	machine+=(-chardev "file,id=out,path=/proc/self/fd/3" -device "virtserialport,chardev=out,nr=1"
		-chardev "file,id=err,path=/proc/self/fd/4" -device "virtserialport,chardev=err,nr=2"
		-chardev "pipe,id=stop,path=/proc/self/fd/5" -device "virtserialport,chardev=stop,nr=3")
	[ -z "$interactive" ] || machine+=(-device "virtconsole,chardev=tty"
		-chardev "file,id=tty,input-path=/proc/self/fd/6,path=/proc/self/fd/7")
	[ -z "$to_agent" ] || machine+=(-device "virtserialport,chardev=agent,nr=4" -chardev
		"file,id=agent,input-path=/proc/self/fd/$to_agent,path=/proc/self/fd/$from_agent")
}

qemu_share() {
	local access=''

	options=trans=virtio,version=9p2000.L,msize=512000
	case $3 in
	live) options+=,cache=none ;;
	# The cache is there for mmap() alone.
	shared) options+=,cache=mmap,directio ;;
	read-only) options+=,cache=loose,ro access=,readonly=on ;;
	esac
	machine+=(-fsdev "local,id=$1,path=$2,security_model=none,multidevs=remap$access")
	virtio "virtio-9p-pci,fsdev=$1,mount_tag=$1"
}

qemu_end() {
	machine+=(-append "$* mitigations=off tsc=reliable no_timer_check cryptomgr.notests=1")
}

# The guest's memory is an unnamed file, which must be executable. It is best kept in RAM.
memory_directory() {
	local dir

	for dir in /run/memory /dev/shm "${TMPDIR:-/tmp}" /var/tmp; do
		[ -w "$dir" ] && [[ $(findmnt -no OPTIONS -T "$dir") != *noexec* ]] &&
			(($(stat -f -c '%a * %S' "$dir") >= $(numfmt --from=iec "$memory"))) &&
			echo "$dir" && return
	done
}

uml_begin() {
	local dir

	dir=$(memory_directory) ||
		without_uml "neither /dev/shm nor ${TMPDIR:-/tmp} allows execution and has $memory free"
	share_type=hostfs
	# Programs would take these for virtual terminals.
	false_devices='/dev/tty[0-9]*'
	port_out=/dev/ttyS1 port_err=/dev/ttyS2 port_stop=/dev/ttyS3 port_tty=/dev/ttyS4
	port_agent=/dev/ttyS5
	# hostfs keeps a descriptor for each file that the guest has cached, and a panic dumps core.
	ulimit -n hard -c 0
	machine=(env -C "$run" TMPDIR="$dir" "$image" uml_dir=. seccomp=on "ncpus=$cpus" "mem=$memory"
		"initrd=$initramfs" con=null ssl=null ssl0=fd:8 ssl1=fd:3 ssl2=fd:4 ssl3=fd:5
		${interactive:+"ssl4=fd:6,fd:7"} ${to_agent:+"ssl5=fd:$to_agent,fd:$from_agent"})
}

uml_share() {
	options=$2
	[ "$3" != read-only ] || options+=,ro
}

uml_end() {
	machine+=("$@")
}
