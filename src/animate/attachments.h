/* Picking up and putting down. While a node is held, it is carried by as much as its holder has moved since
 * the attachment began, and it keeps what it has gained once the attachment ends. So nothing jumps, and a
 * frame needs only the holders' transforms at the ends of the attachments, which are recorded once. */
#ifndef ANIMATE_ATTACHMENTS_H
#define ANIMATE_ATTACHMENTS_H

#include "animate/pose.h"
#include "animate/slots.h"

typedef struct {
    Vec3 pivot;               /* where the holder was at the attachment's start */
    Affine holder_from_world; /* likewise */
    Affine carried;           /* what this attachment and all before it have done by its end */
} AttachmentRecord;

/* A time in which one child_of constraint holds its node. One node's attachments never overlap. */
typedef struct {
    int32_t node;
    int32_t constraint;
    double start;
    double end;           /* may be infinite */
    float last_influence; /* just before `end`; negative where that is the influence at `end` */
    AttachmentRecord keyed;
    AttachmentRecord simulated; /* for poses with overrides; the physics renews it as it passes each end */
} Attachment;

typedef struct {
    double frame;
    size_t attachment;
} AttachmentEvent;

typedef struct {
    ARRAY(Attachment) attachments; /* by node, then by time */
    ARRAY(AttachmentEvent) events; /* every start and end, by time */
} Attachments;

/* `attachments` is zeroed. False when memory runs out; free it even then. */
bool attachments_create(Attachments *attachments, const Scene *scene, const Slots *slots);
void attachments_free(Attachments *attachments);

/* `pose` is at the event's frame, and every earlier event is recorded. A pose with overrides leaves the keyed
 * record as it is. */
void attachments_record(Attachments *attachments, AttachmentEvent event, const Pose *pose);

/* Those that all poses of a scene share. */
Attachments *pose_attachments(const Pose *pose);

/* What takes a node from its own place in the world to where it has been carried by the pose's frame. */
Affine attachments_carry(const Attachments *attachments, const Pose *pose, int32_t node);

#endif
