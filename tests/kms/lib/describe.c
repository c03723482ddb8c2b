// SPDX-License-Identifier: GPL-2.0
/* Devices that a test describes in YAML. */
#include "kms.h"

struct kms *kms_create_from(const char *name, const char *profile, const char *yaml)
{
	kms_remove(name);
	kms_ctl(0, "create %s --from /dev/fd/3 3<<'END'\nversion: 2\nprofile: %s\n%s\nEND\n", name,
		profile, yaml);
	return kms_open(name);
}
