# SPDX-License-Identifier: GPL-2.0
# The guest's side of the benchmark.
.DEFAULT_GOAL := $(or $(O),build)/tests/bench/guest
include tests/kms/lib/lib.mk

$(O)/tests/bench/guest: $(KMS_OBJ)/bench/guest.o $(KMS_OBJ)/bench/guest_pictures.o $(KMS_LIB)
	$(kms_link)
