/* Packing a program's closures into records. */
#ifndef RENDER_CLOSURE_CLOSURE_PACK_H
#define RENDER_CLOSURE_CLOSURE_PACK_H

#include "render/closure/closure_record.h"
#include "shader/program.h"

/* A record with a closure's constants, and the words of it that the program gives instead. */
typedef struct {
    ClosureRecord record;
    int32_t link_count;
    ClosureLink links[CLOSURE_WORDS];
} PackedClosure;

void closure_pack(const ShaderClosure *closure, PackedClosure *packed);

/* Is the word at this offset of the record other than a constant 0? `width` words are looked at. */
bool closure_may_have(const PackedClosure *packed, size_t offset, int width);
#define CLOSURE_MAY_HAVE(packed, field)                                                                      \
    closure_may_have(packed, offsetof(ClosureRecord, field), CLOSURE_WIDTH(field))
#define CLOSURE_WIDTH(field) _Generic(((ClosureRecord *)0)->field, Vec3 : 3, float : 1)

bool closure_is_hair(const PackedClosure *packed);
bool closure_has_subsurface(const PackedClosure *packed);

/* What each purpose wants of a closure, for a ShaderRequest. */
bool closure_wants_scattering(ShaderNodeType type, int row);
bool closure_wants_isotropic_scattering(ShaderNodeType type, int row);
bool closure_wants_emission(ShaderNodeType type, int row);
bool closure_wants_covered_emission(ShaderNodeType type, int row);
bool closure_wants_transparency(ShaderNodeType type, int row);

#endif
