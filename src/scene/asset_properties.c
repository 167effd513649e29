/* The keys of an object that shows an asset. */
#include "scene/import_options.h"
#include "scene/node.h"
#include "scene/tables.h"

static const Property IMPORT_ROWS[] = {
    ROW(FLOAT, ImportOptions, scale, "Metres in one of the file's units, such as 0.01 for centimetres",
        POSITIVE, DEFAULT_IS("what the file says, or else 1")),
    ROW(ENUM, ImportOptions, up, "The file's axis that points up", WORDS("auto", "x", "y", "z")),
    ROW_CUSTOM("scene", ANY, "Which scene of a glTF file to show, by name or index",
               SCHEMA("'type': ['string', 'integer']"), DEFAULT_IS("the file's default")),
    ROW(ENUM, ImportOptions, positions,
        "Whether a BVH joint's position channels replace its OFFSET or add to it", WORDS("replace", "add")),
    ROW(BOOL, ImportOptions, lights, "Keep the file's lights", DEFAULT(1)),
    ROW(ENUM, ImportOptions, light_units, "What the intensities of a glTF file's lights mean",
        WORDS("auto", "photometric", "watts", "unitless")),
    ROW(BOOL, ImportOptions, cameras, "Keep the file's cameras", DEFAULT(1)),
    ROW(BOOL, ImportOptions, figure, "Draw a skeleton that has no mesh as a stick figure", DEFAULT(1)),
    ROW(FLOAT, ImportOptions, figure_radius, "The radius of the stick figure's limbs, in metres", POSITIVE,
        DEFAULT_IS("in proportion to the skeleton")),
};

const Table IMPORT_TABLE = TABLE("import", ImportOptions, IMPORT_ROWS);

static const Property NODE_ASSET_ROWS[] = {
    ROW_CUSTOM("asset", TEXT, "A glTF, GLB, BVH, FBX, Collada, OBJ, PLY or STL file to show"),
    ROW_CUSTOM("import", GROUP, "How the asset is read", OF(IMPORT_TABLE)),
    ROW_CUSTOM("variant", TEXT, "The name of one of a glTF asset's material variants"),
    ROW_CUSTOM("materials", ANY,
               "Maps the name of an asset's material to a material of the scene that replaces it, or to the "
               "keys of a material that change it",
               SCHEMA("'type': 'object', 'additionalProperties': {'type': ['string', 'object']}")),
};

const Table NODE_ASSET_TABLE = TABLE("asset", Node, NODE_ASSET_ROWS);
