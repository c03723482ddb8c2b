# SPDX-License-Identifier: GPL-2.0
# Makes the module that guides the fuzzer. It is never installed.

ifndef CONFIG_KCOV
$(error VCKMS_COVERAGE needs a kernel with CONFIG_KCOV)
endif

KCOV_INSTRUMENT := y
ccflags-y += -g

# A call in each turn of the loops over pixels would take most of the fuzzer's time.
# tests/fuzz/pixel.c fuzzes them on the host.
$(foreach name,path_portable $(pixel-vector),$(eval KCOV_INSTRUMENT_src/pixel/$(name).o := n))

collector := tests/stress/coverage/collector.o
vckms-y += $(collector)
KCOV_INSTRUMENT_$(collector) := n
KASAN_SANITIZE_$(collector) := n
UBSAN_SANITIZE_$(collector) := n

# A module has one entry and one exit. Those of the collector call the driver's by these names.
CFLAGS_src/module.o += -Dinit_module=vckms_driver_init -Dcleanup_module=vckms_driver_exit
