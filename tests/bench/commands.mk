# SPDX-License-Identifier: GPL-2.0
# The guest's side of the benchmark of vckmsctl.
.DEFAULT_GOAL := $(or $(O),build)/tests/bench/commands
include tests/kms/lib/lib.mk

$(O)/tests/bench/commands: KMS_LIBS += $(shell pkg-config --libs libpng)
$(O)/tests/bench/commands: $(KMS_OBJ)/bench/commands.o $(KMS_OBJ)/bench/guest_pictures.o $(KMS_LIB)
	$(kms_link)
