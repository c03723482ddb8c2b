// SPDX-License-Identifier: GPL-2.0
#define PATH	avx512
#define LANES	16
#include "loops/all.h"
