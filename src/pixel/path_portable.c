// SPDX-License-Identifier: GPL-2.0
#define PATH	portable
#define LANES	1
#include "loops/all.h"
