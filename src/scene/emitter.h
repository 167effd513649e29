/* Particle emitters, the forces on particles, and what they bounce off. */
#ifndef SCENE_EMITTER_H
#define SCENE_EMITTER_H

#include "scene/value.h"

enum {
    EMITTER_MOST_PARTICLES = 100000000, /* in a count or a burst, in a second, and alive at once */
    EMITTER_MOST_STEPS_PER_FRAME = 1000,
    EMITTER_LAST_FRAME = 1000000000, /* and as far before frame 0 */
    EMITTER_MOST_SPAWN_IMPACTS = 255,
    EMITTER_MOST_GENERATIONS = 8 /* in a chain of emitters that spawn from one another */
};

/* Ids stay below this, so that JSON readers hold them exactly. */
#define EMITTER_MOST_IDS 0x1p53

typedef enum {
    EMITTER_POINT,
    EMITTER_BOX,
    EMITTER_SPHERE,
    EMITTER_DISC, /* in XZ */
    EMITTER_MESH
} EmitterShape;

typedef enum {
    INTEGRATOR_LEAPFROG,
    INTEGRATOR_EULER
} Integrator;

/* Where an emitter and a collider disagree, the later of these wins. */
typedef enum {
    HIT_BOUNCE,
    HIT_STICK,
    HIT_DIE
} HitResponse;

typedef enum {
    SPAWN_ON_DEATH,
    SPAWN_ON_IMPACT
} SpawnTrigger;

typedef enum {
    ALIGN_VELOCITY, /* +Y points the way it flies */
    ALIGN_SPIN,     /* tumbles about an axis of its own */
    ALIGN_NONE
} InstanceAlignment;

typedef struct {
    double frame;
    int32_t count;
} Burst;

/* Births where the particles of another emitter hit something or die, or where a body hits something. */
typedef struct {
    int32_t from; /* that emitter's or body's node, or NONE */
    SpawnTrigger on;
    int32_t count;   /* for each event */
    int32_t impacts; /* how many of a particle's first impacts spawn */
    float min_speed; /* of an impact, along the normal, m/s */
} Spawn;

/* Births where a point, such as a foot, comes near a mesh. */
typedef struct {
    int32_t count;         /* for each touch */
    ITEMS(int32_t) points; /* nodes; none for the emitter's own */
    float distance;
    float min_speed; /* along the normal, m/s */
} ContactBirths;

/* Each particle stands for a cube of twice its radius. */
typedef struct {
    bool enabled;
    bool surface;    /* it is drawn as one mesh, and not as spheres */
    float viscosity; /* kinematic, m²/s */
    float cohesion;
    float smoothing;
} Liquid;

/* Each particle's value is the emitter's times a seeded factor between 1 − x and 1 + x. */
typedef struct {
    float speed;
    float radius;
    float lifetime;
    float brightness;
    float color; /* a factor for each channel */
} Variation;

/* Factors, evenly spaced from birth to the end of life and joined by straight lines. Empty lists mean 1. */
typedef struct {
    ITEMS(float) size;
    ITEMS(Vec3) color;
    ITEMS(float) alpha;
    ITEMS(float) glow;
    ITEMS(float) temperature;
} OverLife;

typedef struct {
    int32_t object; /* the node whose mesh each particle shows, or NONE for spheres */
    InstanceAlignment align;
    float spin; /* degrees a second */
} Instance;

typedef struct {
    int32_t node;
    int32_t seed;
    int32_t preset;

    /* When particles are born: by count, rate and bursts, which add up, or else by spawning. */
    int32_t count;
    float rate;      /* a second */
    float per_meter; /* that the emitter travels */
    double start;    /* frames, for `count` and `rate` */
    double end;
    ITEMS(Burst) bursts; /* by rising frame */
    Spawn spawn;
    ContactBirths contact;

    /* What a particle is given at birth. */
    EmitterShape shape;
    Vec3 size;       /* a box's sides, a sphere's or disc's diameters */
    bool hollow;     /* only a sphere's skin or a disc's rim */
    int32_t surface; /* the node or object that EMITTER_MESH emits from */
    Vec3 velocity;   /* m/s, in the emitter's axes */
    float normal_speed;
    float spread;           /* degrees */
    float inherit_velocity; /* the share that it takes of its birthplace's */
    float radius;
    float lifetime; /* frames; infinite for ever */
    Variation variation;

    /* How the living move. */
    float drag; /* 1/s */
    float gravity_scale;
    float buoyancy; /* m/s² */
    float restitution;
    float friction;
    HitResponse on_hit;
    int32_t steps_per_frame;
    Integrator integrator;
    ITEMS(int32_t) ignore; /* nodes whose meshes they pass through */
    Liquid liquid;

    OverLife over_life;
    Instance instance;
} Emitter;

typedef enum {
    FORCE_WIND,
    FORCE_DRAG,
    FORCE_GRAVITY,   /* down the node's −Y */
    FORCE_ATTRACTOR, /* towards the node's origin */
    FORCE_VORTEX,    /* anticlockwise about the node's +Y */
    FORCE_TURBULENCE
} ForceType;

/* A field around a node, whose scale it ignores. */
typedef struct {
    int32_t node;
    ForceType type;
    float strength;  /* m/s²; for wind and drag 1/s, the rate at which a particle takes on the air's speed */
    float range;     /* metres at which it has faded to nothing; 0 for no end */
    int32_t emitter; /* the node of the only emitter that feels it, or NONE */
    Vec3 velocity;   /* wind: m/s, in the node's axes */
    float radius;    /* attractor and vortex: the core, within which the force falls to 0 at the centre */
    float falloff;   /* attractor and vortex: beyond the core, strength · (radius / distance)^falloff */
    float pull;      /* vortex: towards the axis, m/s² */
    float size;      /* turbulence: of the largest eddies, metres */
    float speed;     /* turbulence: how often a second the eddies renew */
    int32_t octaves;
    int32_t seed;
} Force;

/* How a mesh treats the particles that hit it. */
typedef struct {
    int32_t node;
    float restitution; /* multiplies the emitter's */
    float friction;    /* adds to the emitter's */
    HitResponse on_hit;
} Collider;

#endif
