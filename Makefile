# SPDX-License-Identifier: GPL-2.0
# 'make help' lists the targets. Kbuild describes the module itself.

KDIR ?= /lib/modules/$(shell uname -r)/build
# The kernel of the guest: a series that the mirror has, as MAJOR.MINOR
KERNEL ?= default
export KERNEL

MAKEFLAGS += --no-print-directory
ROOT := scripts/root

.PHONY: all module tools guest-tools demo test lint test-igt test-igt-profiles \
	test-check test-compositors test-descriptions test-debug test-fuzz test-vm test-install bench \
	bench-host clean help

all: vckms.ko

help:
	@sed -n 's/^## //p' $(MAKEFILE_LIST)

## make [KDIR=DIR]        build vckms.ko for the running kernel, or for the one in DIR
.PHONY: vckms.ko
vckms.ko: module
	@cp build/$$(scripts/check-kernel '$(KDIR)')/vckms.ko $@

# Builds among links to the sources. Given MO= instead, Linux 7.1.3 overwrites its own Makefile.
# Outside the kernel's tree, Kbuild does not notice that the kernel's configuration has changed.
module:
	@scripts/check-path "$$(pwd -P)"
	@out=build/$$(scripts/check-kernel '$(KDIR)') && \
		find include src -type d -printf "$$out/%p\0" | xargs -0 mkdir -p && \
		find Kbuild VERSION include src \( -name '*.[ch]' -o -name 'Kbuild*' -o -name VERSION \) \
			-exec ln -sf '$(CURDIR)/{}' "$$out/{}" \; && \
		{ cmp -s '$(KDIR)/.config' $$out/kernel.config || \
			{ find $$out -name '*.o' -delete && rm -rf $$out/probed && \
				cat '$(KDIR)/.config' >$$out/kernel.config; }; } && \
		$(MAKE) -C '$(KDIR)' $$(grep -q ^CONFIG_UML=y '$(KDIR)/.config' && echo ARCH=um) \
			M='$(CURDIR)'/$$out modules

## make tools             build build/vckmsctl and build/vckms-view
tools:
	@$(MAKE) -f tools/Makefile all view

# What scripts/vm puts into every guest. Its root may lack any library, so vckmsctl is static.
guest-tools: build/static/agent build/static/keyboard build/static/syncfs
	@$(MAKE) -f tools/Makefile O=build/static LDFLAGS='-static -s'
build/static/agent: $(wildcard scripts/guest/agent/*.[ch])
build/static/keyboard build/static/syncfs: build/static/%: scripts/guest/%.c
build/static/agent build/static/keyboard build/static/syncfs:
	@mkdir -p $(@D)
	$(CC) -std=gnu2x -O2 -Wall -Werror -D_GNU_SOURCE -pthread -static -s -o $@ $(filter %.c,$^)

## make demo              compose an HDR frame in a guest, into build/demo/
demo:
	@$(ROOT) --with $(KERNEL) --with demo -- make -s -f examples/Makefile
	@mkdir -p build/demo
	@scripts/vm --kernel $(KERNEL) -- build/examples/hdr-demo build/demo

## make test              run the linters, and the tests on the host and in a guest
## make lint              run the linters alone, and build with clang too
## make test-igt          run every IGT suite that applies
## make test-igt-profiles run IGT's colour, plane and atomic suites on each profile
## make test-check        prove each scenario of scripts/check, and test its report in Chromium
## make test-compositors  run stock compositors, Xorg and video players on the device
## make test-descriptions run the profiles' tests on their descriptions, and light up clones
## make test-debug        run the tests, races and fuzzers on a kernel with KASAN and lockdep
## make test-fuzz         fuzz on that kernel for FUZZ_SECONDS (an hour), and report the coverage
## make test-vm           boot other roots, a desktop session and the container image
## make test-install      install and remove the driver in clean guests
test:
	@tests/run lint host guest igt-quick check-quick view qemu
lint:
	@tests/run lint clang
test-igt test-igt-profiles test-check test-compositors test-descriptions test-debug test-fuzz \
		test-vm test-install:
	@tests/run $(@:test-%=%)

## make bench             measure speed, on the host and against VKMS in a guest
## make bench-host        measure it on the host alone
bench: bench-host
	@tests/bench/guest.sh
	@tests/bench/commands.sh
	@tests/bench/check.sh
	@$(ROOT) --with uml --with desktop --with view --with view-test --package gdb -- \
		sh -c 'make -s -f tests/view/Makefile && tests/bench/view.sh'
bench-host:
	@$(ROOT) --with bench -- make -s -f tests/bench/host.mk run

-include packaging/install.mk

## make clean             remove what was built; the guest root stays
clean:
	rm -rf build vckms.ko
