/* The lobes of a fibre. They reach over the whole sphere, and are measured by the angle θ out of the plane
 * across the strand, towards its tip, and by the angle φ around the strand, from the viewer. */
#ifndef RENDER_CLOSURE_KERNELS_HAIR_LOBE_H
#define RENDER_CLOSURE_KERNELS_HAIR_LOBE_H

#include "render/closure/kernels/lobes.h"

typedef enum {
    HAIR_FIBRE,
    HAIR_REFLECTION,
    HAIR_TRANSMISSION
} HairModel;

/* Light crosses a fibre not at all, once, twice, or more often. */
enum {
    FIBRE_ORDERS = 4
};

/* The light that crosses a fibre some number of times. */
typedef struct {
    Float3 returned;
    Float share;     /* of the samples */
    Float2 tilted;   /* the cosine and sine of the viewer's θ, as the scales turn it */
    Float sharpness; /* 1 over the variance of θ */
    Float turn;      /* φ, were the fibre smooth */
} FibreOrder;

typedef struct {
    FibreOrder orders[FIBRE_ORDERS];
    Float spread; /* of φ: the scale of a logistic distribution */
} HairFibre;

/* The other two models: one highlight, which has Cauchy's distribution in θ. */
typedef struct {
    Float peak;    /* θ */
    Float2 widths; /* in θ and φ */
    Float first;   /* the arc tangents at which θ begins, and that it spans */
    Float span;
} HairHighlight;

/* As in the other lobes, the chance comes first and the colour follows it. */
typedef struct {
    Float chance;
    Float3 color;
    Int model;
    Axes axes; /* x runs along the strand, and z as nearly towards the viewer as it can */
    union {
        HairFibre fibre;
        HairHighlight highlight;
    };
} HairLobe;

enum {
    HAIR_COLOR_WORDS = 3
};

typedef struct {
    Float3 absorption; /* in the length of a radius */
    Float roughness;
    Float first_roughness; /* of the reflection off the outside */
    Float radial_roughness;
    Float ior;
    Float tilt;        /* of the scales, in radians */
    Float least_width; /* for glossy filtering */
} FibreInputs;

/* The absorption that gives a dense mass of hair this colour, and the reverse. */
#define fibre_absorption KERNEL(fibre_absorption)
Float3 fibre_absorption(Float3 color, Float radial_roughness);
#define fibre_color KERNEL(fibre_color)
Float3 fibre_color(Float3 absorption, Float radial_roughness);

/* These make a white lobe. `strand` is unit. The surface's normal tells where on the fibre the viewer looks.
 */
#define hair_lobe_make_fibre KERNEL(hair_lobe_make_fibre)
void hair_lobe_make_fibre(HairLobe *lobe, const LobeSurface *surface, Float3 strand,
                          const FibreInputs *inputs);
#define hair_lobe_make_highlight KERNEL(hair_lobe_make_highlight)
void hair_lobe_make_highlight(HairLobe *lobe, const LobeSurface *surface, Float3 strand, Int model,
                              Float shift, Float2 roughness);

#define hair_lobe_evaluate KERNEL(hair_lobe_evaluate)
BsdfEval hair_lobe_evaluate(const HairLobe *lobe, Float3 direction, Mask active);

#define hair_lobe_sample KERNEL(hair_lobe_sample)
Float3 hair_lobe_sample(const HairLobe *lobe, Float2 numbers, Float third_number, Mask active);

/* As in Cycles, a light sample finds a highlight only on its own side of the strand, though bounces go to
 * both. */
LANE_INLINE Mask hair_lobe_takes_light(const HairLobe *lobe, const LobeSurface *surface, Float3 direction)
{
    Mask is_behind = negative(dot(direction, surface->smooth));
    Mask returns = mask_not(is_behind) & positive(dot(direction, lobe->axes.z));
    return equal_int(lobe->model, splat_int(HAIR_FIBRE)) |
           (equal_int(lobe->model, splat_int(HAIR_REFLECTION)) & returns) |
           (equal_int(lobe->model, splat_int(HAIR_TRANSMISSION)) & is_behind);
}

#endif
