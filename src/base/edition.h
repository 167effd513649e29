/* The last version that changed each kind of result. What is stored is keyed by these, and not by the
 * program's version, so that it stays good through an upgrade that would make the same again. Set one to the
 * coming version with any change to its bits. */
#ifndef BASE_EDITION_H
#define BASE_EDITION_H

#define PARTICLES_EDITION "0.1.0"
#define PHYSICS_EDITION "0.4.0"
#define PICTURES_EDITION "0.4.0"
#define DENOISER_EDITION "0.4.0"

#endif
