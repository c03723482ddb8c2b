// SPDX-License-Identifier: GPL-2.0
#define PATH	avx2
#define LANES	8
#include "loops/all.h"
