// SPDX-License-Identifier: GPL-2.0
#define PATH	neon
#define LANES	4
#include "loops/all.h"
