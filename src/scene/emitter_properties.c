/* The keys of emitters, forces and colliders. */
#include "scene/emitter.h"
#include "scene/node.h"
#include "scene/tables.h"

#define ANY_FRAME RANGE(-EMITTER_LAST_FRAME, EMITTER_LAST_FRAME)
#define HIT_WORDS WORDS("bounce", "stick", "die")
#define HAS_CORE ONLY(BIT(FORCE_ATTRACTOR) | BIT(FORCE_VORTEX))

static const Property BURST_ROWS[] = {
    ROW(DOUBLE, Burst, frame, "When they are born", REQUIRED, ANY_FRAME),
    ROW(INT, Burst, count, "How many are born", REQUIRED, RANGE(0, EMITTER_MOST_PARTICLES)),
};
static const Table BURST_TABLE = TABLE("burst", Burst, BURST_ROWS);

static const Property SPAWN_ROWS[] = {
    ROW(NODE, Spawn, from, "The emitter whose particles are the parents, or a rigid body or ragdoll",
        REQUIRED),
    ROW(ENUM, Spawn, on, "What a parent must do to spawn", WORDS("death", "impact"),
        DEFAULT_IS("death, or impact for a body")),
    ROW(INT, Spawn, count, "How many are born each time", DEFAULT(10), RANGE(0, EMITTER_MOST_PARTICLES)),
    ROW(INT, Spawn, impacts, "How many of a parent's first impacts spawn", DEFAULT(1),
        RANGE(1, EMITTER_MOST_SPAWN_IMPACTS), ONLY(BIT(SPAWN_ON_IMPACT))),
    ROW(FLOAT, Spawn, min_speed, "Impacts slower than this, in m/s along the normal, spawn nothing",
        AT_LEAST(0), ONLY(BIT(SPAWN_ON_IMPACT))),
};
static const Table SPAWN_TABLE = TABLE_WITH_SHORTHAND("spawn", Spawn, SPAWN_ROWS, "from");

static const Property CONTACT_ROWS[] = {
    ROW(INT, ContactBirths, count, "How many are born at each touch", DEFAULT_IS("30"),
        RANGE(0, EMITTER_MOST_PARTICLES)),
    ROW(ARRAY, ContactBirths, points, "The objects or bones whose origins touch, such as feet", EACH(NODE),
        DEFAULT_IS("the emitter's own object")),
    ROW(FLOAT, ContactBirths, distance, "A point touches a mesh that is this near, in metres", DEFAULT(0.05),
        RANGE(0.0001, 1000), KEYED),
    ROW(FLOAT, ContactBirths, min_speed, "Touches slower than this, in m/s along the normal, give no births",
        DEFAULT(0.1), AT_LEAST(0), KEYED),
};
static const Table CONTACT_TABLE = TABLE_WITH_SHORTHAND("contact", ContactBirths, CONTACT_ROWS, "count");

static const Property LIQUID_ROWS[] = {
    ROW(BOOL, Liquid, enabled, "Whether the particles are a liquid", DEFAULT_IS("true")),
    ROW(FLOAT, Liquid, viscosity,
        "The kinematic viscosity in m²/s: water has 0.000001, oil 0.0001 and honey 0.005", DEFAULT(1e-6),
        AT_LEAST(0), KEYED),
    ROW(FLOAT, Liquid, cohesion, "How strongly it draws together into drops and threads", DEFAULT(1),
        RANGE(0, 10), KEYED),
    ROW(BOOL, Liquid, surface, "Draw one surface; false shows the particles", DEFAULT(1)),
    ROW(FLOAT, Liquid, smoothing, "How much the bumps of single particles are smoothed away", DEFAULT(1),
        RANGE(0, 10)),
};
static const Table LIQUID_TABLE = TABLE_WITH_SHORTHAND("liquid", Liquid, LIQUID_ROWS, "enabled");

static const Property VARIATION_ROWS[] = {
    ROW(FLOAT, Variation, speed, "The share by which speeds at birth differ, up or down", RANGE(0, 1), KEYED),
    ROW(FLOAT, Variation, radius, "The share by which radii differ", RANGE(0, 1), KEYED),
    ROW(FLOAT, Variation, lifetime, "The share by which lifetimes differ", RANGE(0, 1), KEYED),
    ROW(FLOAT, Variation, brightness, "The share by which particles are lighter or darker", RANGE(0, 1),
        KEYED),
    ROW(FLOAT, Variation, color, "The share by which red, green and blue each differ", RANGE(0, 1), KEYED),
};
static const Table VARIATION_TABLE = TABLE("variation", Variation, VARIATION_ROWS);

static const Property OVER_LIFE_ROWS[] = {
    ROW(ARRAY, OverLife, size, "Factors of the radius, evenly spaced from birth to death", EACH(FLOAT),
        AT_LEAST(0)),
    ROW(ARRAY, OverLife, color, "Colours that multiply the material's base colour and emission", EACH(COLOR)),
    ROW(ARRAY, OverLife, alpha, "Factors of the material's alpha", EACH(FLOAT), RANGE(0, 1)),
    ROW(ARRAY, OverLife, glow, "Factors of the material's emission", EACH(FLOAT), AT_LEAST(0)),
    ROW(ARRAY, OverLife, temperature, "Factors of a volume's temperature, and of the buoyancy", EACH(FLOAT),
        AT_LEAST(0), ADDED),
};
static const Table OVER_LIFE_TABLE = TABLE("over_life", OverLife, OVER_LIFE_ROWS);

static const Property INSTANCE_ROWS[] = {
    ROW(NODE, Instance, object, "The object whose mesh each particle shows, scaled to the particle's radius",
        REQUIRED),
    ROW(ENUM, Instance, align, "Whether the mesh's +Y follows the flight, tumbles, or stays upright",
        WORDS("velocity", "spin", "none")),
    ROW(FLOAT, Instance, spin, "Degrees a second at which it tumbles while in the air", DEFAULT(360),
        ONLY(BIT(ALIGN_SPIN))),
};
static const Table INSTANCE_TABLE = TABLE_WITH_SHORTHAND("instance", Instance, INSTANCE_ROWS, "object");

static const Property EMITTER_ROWS[] = {
    ROW_OWNER(Emitter, node),
    ROW(ENUM, Emitter, shape, "Where particles are born", WORDS("point", "box", "sphere", "disc", "mesh"),
        DEFAULT_IS("\"point\", or \"mesh\" with a surface")),
    ROW(ENUM, Emitter, preset, "A ready effect, with its materials and forces; other keys adjust it",
        WORDS("none", "campfire", "dust", "steam"), ADDED),
    ROW(VEC3, Emitter, size, "The sides of the box, or the diameters of the sphere or disc, in metres",
        DEFAULT(1, 1, 1), AT_LEAST(0), UNIFORM, KEYED,
        ONLY(BIT(EMITTER_BOX) | BIT(EMITTER_SPHERE) | BIT(EMITTER_DISC))),
    ROW(BOOL, Emitter, hollow, "Use only the sphere's skin or the disc's rim", KEYED,
        ONLY(BIT(EMITTER_SPHERE) | BIT(EMITTER_DISC))),
    ROW(NODE, Emitter, surface, "The object on whose meshes particles are born"),
    ROW(INT, Emitter, count, "How many are born, evenly from start to end", RANGE(0, EMITTER_MOST_PARTICLES),
        DEFAULT_IS("1000, or 0 with any other source of births")),
    ROW(FLOAT, Emitter, rate, "How many are born in a second, from start to end",
        RANGE(0, EMITTER_MOST_PARTICLES), KEYED),
    ROW(FLOAT, Emitter, per_meter,
        "How many are born for each metre that the emitter travels, from start to end",
        RANGE(0, EMITTER_MOST_PARTICLES), KEYED, ADDED),
    ROW(DOUBLE, Emitter, start, "The frame at which births begin", ANY_FRAME,
        DEFAULT_IS("the scene's first frame")),
    ROW(DOUBLE, Emitter, end, "The frame at which births end", ANY_FRAME,
        DEFAULT_IS("the scene's last frame")),
    ROW(ARRAY, Emitter, bursts, "Further births, many at once", OF(BURST_TABLE)),
    ROW(GROUP, Emitter, spawn, "Births where another emitter's particles die or hit something",
        OF(SPAWN_TABLE)),
    ROW(GROUP, Emitter, contact, "Births where a foot or any other point touches a mesh, from start to end",
        OF(CONTACT_TABLE), ADDED),
    ROW(FLOAT, Emitter, lifetime, "How many frames a particle lives", DEFAULT(INFINITY),
        DEFAULT_IS("for ever"), POSITIVE, KEYED),
    ROW(VEC3, Emitter, velocity, "The velocity at birth, in m/s along the emitter's axes", KEYED),
    ROW(FLOAT, Emitter, normal_speed, "Further speed at birth, in m/s out of the shape", KEYED),
    ROW(FLOAT, Emitter, spread, "The half-angle of the cone in which particles leave, in degrees",
        RANGE(0, 180), KEYED),
    ROW(FLOAT, Emitter, inherit_velocity, "The share that a particle takes of its birthplace's velocity",
        KEYED),
    ROW(FLOAT, Emitter, radius, "The radius at birth, in metres", DEFAULT(0.02), AT_LEAST(0), KEYED),
    ROW(GROUP, Emitter, variation, "How much particles differ from each other", OF(VARIATION_TABLE)),
    ROW(INT, Emitter, seed, "Another seed gives other random choices"),
    ROW(FLOAT, Emitter, drag, "Air resistance: the acceleration is -drag times the velocity", AT_LEAST(0),
        KEYED),
    ROW(FLOAT, Emitter, gravity_scale, "The share of the scene's gravity that particles feel", DEFAULT(1),
        KEYED),
    ROW(FLOAT, Emitter, buoyancy, "An acceleration along +Y in m/s², which fades with over_life.temperature",
        KEYED, ADDED),
    ROW(FLOAT, Emitter, restitution, "The share of the speed along the normal that a bounce keeps",
        DEFAULT(1), RANGE(0, 1), KEYED),
    ROW(FLOAT, Emitter, friction, "Coulomb's coefficient of friction", AT_LEAST(0), KEYED),
    ROW(ENUM, Emitter, on_hit, "What a particle does when it hits something", HIT_WORDS),
    ROW(ARRAY, Emitter, ignore, "Objects that the particles pass through, with all that is parented to them",
        EACH(NODE), ADDED),
    ROW(GROUP, Emitter, liquid, "Makes the particles a liquid, each a cube of twice its radius",
        OF(LIQUID_TABLE), ADDED),
    ROW(INT, Emitter, steps_per_frame,
        "How many time steps a frame has. A liquid chooses its own by its radius and speed", DEFAULT(4),
        RANGE(1, EMITTER_MOST_STEPS_PER_FRAME)),
    ROW(ENUM, Emitter, integrator, "Leapfrog is exact under constant acceleration; forward Euler is not",
        WORDS("leapfrog", "euler")),
    ROW(GROUP, Emitter, over_life, "How a particle's look changes as it ages", OF(OVER_LIFE_TABLE)),
    ROW(GROUP, Emitter, instance, "A mesh to show in place of a sphere", OF(INSTANCE_TABLE)),
};
const Table EMITTER_TABLE = TABLE("emitter", Emitter, EMITTER_ROWS);

static const Property FORCE_ROWS[] = {
    ROW_OWNER(Force, node),
    ROW(ENUM, Force, type, "The kind of field", REQUIRED,
        WORDS("wind", "drag", "gravity", "attractor", "vortex", "turbulence")),
    ROW(FLOAT, Force, strength,
        "The acceleration in m/s²; for wind and drag, how quickly a particle takes on the air's speed, in "
        "1/s",
        DEFAULT(1), KEYED),
    ROW(FLOAT, Force, range, "The distance at which the field has faded away; 0 is no limit", AT_LEAST(0),
        KEYED),
    ROW(NODE, Force, emitter, "The only emitter that feels it", DEFAULT_IS("every emitter")),
    ROW(VEC3, Force, velocity, "The air's velocity, in m/s along the object's axes", DEFAULT(1, 0, 0), KEYED,
        ONLY(BIT(FORCE_WIND))),
    ROW(FLOAT, Force, radius, "The core, within which the force falls to nothing at the centre", DEFAULT(0.1),
        POSITIVE, KEYED, HAS_CORE),
    ROW(FLOAT, Force, falloff,
        "Beyond the core the force is strength times (radius / distance) to this power", RANGE(0, 8), KEYED,
        HAS_CORE),
    ROW(FLOAT, Force, pull, "The acceleration towards the axis, in m/s²", KEYED, ONLY(BIT(FORCE_VORTEX))),
    ROW(FLOAT, Force, size, "The size of the largest eddies, in metres", DEFAULT(1), POSITIVE, KEYED,
        ONLY(BIT(FORCE_TURBULENCE))),
    ROW(FLOAT, Force, speed, "How many times a second the eddies change", DEFAULT(0.5), KEYED,
        ONLY(BIT(FORCE_TURBULENCE))),
    ROW(INT, Force, octaves, "How many sizes of eddy there are, each half the last", DEFAULT(1), RANGE(1, 8),
        ONLY(BIT(FORCE_TURBULENCE))),
    ROW(INT, Force, seed, "Another seed gives other eddies", ONLY(BIT(FORCE_TURBULENCE))),
};
const Table FORCE_TABLE = TABLE("force", Force, FORCE_ROWS);

static const Property COLLIDER_ROWS[] = {
    ROW_OWNER(Collider, node),
    ROW(FLOAT, Collider, restitution, "Multiplies the restitution of an emitter or a body", DEFAULT(1),
        RANGE(0, 1), KEYED),
    ROW(FLOAT, Collider, friction, "Adds to the friction of an emitter, a body or a cloth", AT_LEAST(0),
        KEYED),
    ROW(ENUM, Collider, on_hit,
        "What a particle does when it hits this object. If the emitter's on_hit differs, die wins over "
        "stick, "
        "and stick over bounce",
        HIT_WORDS),
};
const Table COLLIDER_TABLE = TABLE("collider", Collider, COLLIDER_ROWS);

static const Property NODE_PARTICLE_ROWS[] = {
    ROW(PART, Node, emitter, "Makes the object a source of particles", PARTS(PART_EMITTER)),
    ROW(PART, Node, force, "Makes the object a field that pushes particles, bodies and cloth",
        PARTS(PART_FORCE)),
    ROW(PART, Node, collider, "How the object's meshes treat the particles, bodies and cloth that hit them",
        PARTS(PART_COLLIDER)),
};
const Table NODE_PARTICLE_TABLE = TABLE("object_particles", Node, NODE_PARTICLE_ROWS);
