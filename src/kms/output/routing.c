// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses an encoder for each connector that is on.
 *
 * This is a matching in a bipartite graph. Connectors start with the encoders that
 * they have, and each one without takes the nearest free encoder, moving others
 * along if it must. Say that connector A has encoder 0 but could use 1, and B can
 * use only 0: then A moves to 1, and B gets 0.
 */

#include <drm/drm_encoder.h>

#include "output.h"

/* The core keeps sets of connectors and of encoders in 32 bits. */
#define VCKMS_ROUTES	BITS_PER_TYPE(u32)
#define VCKMS_NO_ROUTE	(-1)

/**
 * struct vckms_routing - a choice of encoders, with all objects given by their index
 * @usable: for each connector, a mask of the encoders that reach its new CRTC
 * @encoder: of each connector, or VCKMS_NO_ROUTE
 * @connector: of each encoder, or VCKMS_NO_ROUTE
 */
struct vckms_routing {
	u32 usable[VCKMS_ROUTES];
	s8 encoder[VCKMS_ROUTES];
	s8 connector[VCKMS_ROUTES];
};

static void vckms_routing_link(struct vckms_routing *routing, int connector, int encoder)
{
	routing->encoder[connector] = encoder;
	routing->connector[encoder] = connector;
}

/* Searches breadth first for a free encoder, so that the fewest connectors move. */
static void vckms_routing_place(struct vckms_routing *routing, int newcomer)
{
	s8 queue[VCKMS_ROUTES] = { newcomer }, wanted_by[VCKMS_ROUTES];
	unsigned int length = 1;
	u32 seen = 0;

	for (unsigned int at = 0; at < length; at++) {
		unsigned long options = routing->usable[queue[at]] & ~seen;
		int encoder;

		seen |= options;
		for_each_set_bit(encoder, &options, VCKMS_ROUTES) {
			wanted_by[encoder] = queue[at];
			if (routing->connector[encoder] != VCKMS_NO_ROUTE) {
				queue[length++] = routing->connector[encoder];
				continue;
			}
			/* Each connector on the way back leaves its encoder to the one before. */
			while (encoder != VCKMS_NO_ROUTE) {
				int left = routing->encoder[wanted_by[encoder]];

				vckms_routing_link(routing, wanted_by[encoder], encoder);
				encoder = left;
			}
			return;
		}
	}
}

/* Depends only on the CRTCs that @state gives the connectors, and so can be repeated. */
static void vckms_routing_solve(struct vckms_routing *routing, struct drm_atomic_commit *state)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;

	memset(routing->usable, 0, sizeof(routing->usable));
	memset(routing->encoder, VCKMS_NO_ROUTE, sizeof(routing->encoder));
	memset(routing->connector, VCKMS_NO_ROUTE, sizeof(routing->connector));

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		struct drm_crtc *crtc = vckms_connector_next_state(state, connector)->crtc;
		struct drm_encoder *encoder;

		drm_connector_for_each_possible_encoder(connector, encoder) {
			if (!crtc || !drm_encoder_crtc_ok(encoder, crtc))
				continue;
			routing->usable[connector->index] |= drm_encoder_mask(encoder);
			if (encoder == connector->state->best_encoder)
				vckms_routing_link(routing, connector->index, encoder->index);
		}
	}
	drm_connector_list_iter_end(&iter);

	for (int i = 0; i < VCKMS_ROUTES; i++)
		if (routing->usable[i] && routing->encoder[i] == VCKMS_NO_ROUTE)
			vckms_routing_place(routing, i);
}

/* Whether a connector that is not in the commit has this encoder now. */
static bool vckms_routing_held_outside(struct drm_atomic_commit *state, int encoder)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	bool held = false;

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter)
		held |= !drm_atomic_get_new_connector_state(state, connector) &&
			connector->state->best_encoder &&
			connector->state->best_encoder->index == encoder;
	drm_connector_list_iter_end(&iter);
	return held;
}

struct drm_encoder *vckms_routing_best_encoder(struct drm_connector *connector,
					       struct drm_atomic_commit *state)
{
	struct vckms_routing routing;
	struct drm_encoder *encoder;
	int choice;
	u32 mask;

	vckms_routing_solve(&routing, state);
	choice = routing.encoder[connector->index];
	/* With none left, the helpers refuse the commit, or steal one for a legacy modeset. */
	mask = choice == VCKMS_NO_ROUTE ? routing.usable[connector->index] : BIT(choice);

	/*
	 * A legacy modeset asks before its check, and switches off whoever has the answer.
	 * If that connector can move instead, the answer waits until it is in the commit.
	 */
	if (choice != VCKMS_NO_ROUTE && vckms_routing_held_outside(state, choice))
		return NULL;

	drm_for_each_encoder_mask(encoder, state->dev, mask)
		return encoder;
	return NULL;
}

/* Adds to a commit the connectors that it does not name, but that must change encoders. */
int vckms_routing_add_moved(struct drm_atomic_commit *state)
{
	struct drm_connector_state *conn_state;
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	struct vckms_routing routing;
	bool has_connector = false;
	int i, ret = 0;

	/* A commit that has a connector holds the lock that guards all of them. */
	for_each_new_connector_in_state(state, connector, conn_state, i)
		has_connector = true;
	if (!has_connector)
		return 0;

	vckms_routing_solve(&routing, state);

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		struct drm_encoder *now = connector->state->best_encoder;

		if (!ret && now && now->index != routing.encoder[connector->index])
			ret = PTR_ERR_OR_ZERO(drm_atomic_get_connector_state(state, connector));
	}
	drm_connector_list_iter_end(&iter);
	return ret;
}

static int vckms_routing_refuse_connector(const struct vckms_routing *routing,
					  const struct drm_connector_state *new)
{
	struct drm_connector *connector = new->connector;
	struct vckms_name name = vckms_object_name(&connector->base);

	if (!routing->usable[connector->index])
		return vckms_refuse(connector->dev, -EINVAL,
				    "%s cannot be routed to CRTC %u, which none of its encoders reaches.",
				    name.text, new->crtc->base.id);
	if (routing->encoder[connector->index] == VCKMS_NO_ROUTE)
		return vckms_refuse(connector->dev, -EINVAL,
				    "%s cannot be routed to CRTC %u, because other connectors need each encoder that it could use.",
				    name.text, new->crtc->base.id);
	return 0;
}

/* Gives the sentence for a routing that the helpers have refused. Returns 0 if it finds none. */
int vckms_routing_refuse(struct drm_atomic_commit *state)
{
	struct drm_connector_state *conn_state;
	struct drm_crtc_state *crtc_state;
	struct drm_connector *connector;
	struct vckms_routing routing;
	struct drm_encoder *encoder;
	struct drm_crtc *crtc;
	int i, ret = 0;

	for_each_new_connector_in_state(state, connector, conn_state, i) {
		if (ret || !conn_state->crtc)
			continue;
		vckms_routing_solve(&routing, state);
		ret = vckms_routing_refuse_connector(&routing, conn_state);
	}
	if (ret)
		return ret;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		drm_for_each_encoder_mask(encoder, state->dev, crtc_state->encoder_mask)
			if (crtc_state->encoder_mask & ~encoder->possible_clones)
				return vckms_refuse(state->dev, -EINVAL,
						    "The connectors cannot be routed to CRTC %u, because encoder %u cannot share it with the others.",
						    crtc->base.id, encoder->base.id);
	return 0;
}
