/* The walk over Assimp's scene. It goes field by field, since Assimp's records differ between versions, and
 * hold pointers. */
#include "load/assimp/transfer.h"

static void pass_bytes(const AssimpTransfer *transfer, void *data, size_t size)
{
    if (transfer->allocate) {
        link_read(transfer->link, data, size);
    } else {
        link_write(transfer->link, data, size);
    }
}

#define PASS(field) pass_bytes(transfer, &(field), sizeof(field))

static bool insist(const AssimpTransfer *transfer, bool condition)
{
    transfer->link->failed = transfer->link->failed || !condition;
    return !transfer->link->failed;
}

/* The sender's own array, or a new one for the receiver. NULL once the link has failed. */
static void *room_for(const AssimpTransfer *transfer, void *array, size_t count, size_t size)
{
    if (transfer->allocate) {
        array = transfer->link->failed ? NULL : transfer->allocate(transfer->context, count, size);
        insist(transfer, array != NULL);
    }
    return array;
}

#define MAKE_ROOM(array, count) ((array) = room_for(transfer, array, count, sizeof(__typeof__(*(array)))))

static bool pass_presence(const AssimpTransfer *transfer, const void *pointer)
{
    uint8_t is_present = pointer != NULL;
    PASS(is_present);
    return is_present;
}

static void *pass_array(const AssimpTransfer *transfer, void *array, size_t count, size_t size)
{
    array = room_for(transfer, array, count, size);
    if (array) {
        pass_bytes(transfer, array, count * size);
    }
    return array;
}

#define PASS_ARRAY(array, count) ((array) = pass_array(transfer, array, count, sizeof *(array)))
#define PASS_OPTIONAL(array, count)                                                                          \
    ((array) = pass_presence(transfer, array) ? pass_array(transfer, array, count, sizeof *(array)) : NULL)

/* A count, and as many records, which lie in the array. */
#define PASS_RECORDS(array, count, pass_one)                                                                 \
    do {                                                                                                     \
        PASS(count);                                                                                         \
        MAKE_ROOM(array, count);                                                                             \
        for (unsigned each = 0; each < (count) && !transfer->link->failed; each++) {                         \
            pass_one(transfer, &(array)[each]);                                                              \
        }                                                                                                    \
    } while (0)

/* Likewise where the array points to them. */
#define PASS_LIST(list, count, pass_one)                                                                     \
    do {                                                                                                     \
        PASS(count);                                                                                         \
        MAKE_ROOM(list, count);                                                                              \
        for (unsigned each = 0; each < (count) && !transfer->link->failed; each++) {                         \
            if (MAKE_ROOM((list)[each], 1)) {                                                                \
                pass_one(transfer, (list)[each]);                                                            \
            }                                                                                                \
        }                                                                                                    \
    } while (0)

static void pass_string(const AssimpTransfer *transfer, struct aiString *string)
{
    PASS(string->length);
    if (insist(transfer, string->length < sizeof string->data)) {
        pass_bytes(transfer, string->data, string->length);
    }
}

/* The receiver keeps the corners of all faces in one block. */
static void pass_faces(const AssimpTransfer *transfer, struct aiMesh *mesh)
{
    uint64_t left = 0;
    for (unsigned i = 0; !transfer->allocate && i < mesh->mNumFaces; i++) {
        left += mesh->mFaces[i].mNumIndices;
    }
    PASS(left);
    PASS(mesh->mNumFaces);
    MAKE_ROOM(mesh->mFaces, mesh->mNumFaces);
    unsigned *corners = room_for(transfer, NULL, left, sizeof *corners);
    for (unsigned i = 0; i < mesh->mNumFaces && !transfer->link->failed; i++) {
        struct aiFace *face = &mesh->mFaces[i];
        PASS(face->mNumIndices);
        if (insist(transfer, face->mNumIndices <= left)) {
            left -= face->mNumIndices;
            face->mIndices = corners ? corners + left : face->mIndices;
            pass_bytes(transfer, face->mIndices, face->mNumIndices * sizeof *corners);
        }
    }
}

static void pass_bone(const AssimpTransfer *transfer, struct aiBone *bone)
{
    pass_string(transfer, &bone->mName);
    PASS(bone->mOffsetMatrix);
    PASS(bone->mNumWeights);
    PASS_ARRAY(bone->mWeights, bone->mNumWeights);
}

/* Not its morphs, which each version of Assimp gets wrong in its own way. */
static void pass_mesh(const AssimpTransfer *transfer, struct aiMesh *mesh)
{
    pass_string(transfer, &mesh->mName);
    PASS(mesh->mMaterialIndex);
    PASS(mesh->mNumVertices);
    PASS_OPTIONAL(mesh->mVertices, mesh->mNumVertices);
    PASS_OPTIONAL(mesh->mNormals, mesh->mNumVertices);
    PASS_OPTIONAL(mesh->mColors[0], mesh->mNumVertices);
    for (int set = 0; set < AI_MAX_NUMBER_OF_TEXTURECOORDS; set++) {
        PASS_OPTIONAL(mesh->mTextureCoords[set], mesh->mNumVertices);
    }
    if (pass_presence(transfer, mesh->mFaces)) {
        pass_faces(transfer, mesh);
    }
    PASS_LIST(mesh->mBones, mesh->mNumBones, pass_bone);
}

/* The receiver's copy ends in a zero byte, in case it is a string. */
static void pass_property(const AssimpTransfer *transfer, struct aiMaterialProperty *property)
{
    pass_string(transfer, &property->mKey);
    PASS(property->mSemantic);
    PASS(property->mIndex);
    PASS(property->mType);
    PASS(property->mDataLength);
    if (MAKE_ROOM(property->mData, (size_t)property->mDataLength + 1)) {
        pass_bytes(transfer, property->mData, property->mDataLength);
    }
}

static void pass_material(const AssimpTransfer *transfer, struct aiMaterial *material)
{
    PASS_LIST(material->mProperties, material->mNumProperties, pass_property);
}

/* With no height, the width counts the bytes of an image file. */
static void pass_texture(const AssimpTransfer *transfer, struct aiTexture *texture)
{
    pass_string(transfer, &texture->mFilename);
    PASS(texture->mWidth);
    PASS(texture->mHeight);
    if (texture->mHeight == 0 && pass_presence(transfer, texture->pcData)) {
        texture->pcData = pass_array(transfer, texture->pcData, texture->mWidth, 1);
    }
}

static void pass_camera(const AssimpTransfer *transfer, struct aiCamera *camera)
{
    pass_string(transfer, &camera->mName);
    PASS(camera->mLookAt);
    PASS(camera->mUp);
    PASS(camera->mHorizontalFOV);
    PASS(camera->mAspect);
}

static void pass_light(const AssimpTransfer *transfer, struct aiLight *light)
{
    pass_string(transfer, &light->mName);
    PASS(light->mType);
    PASS(light->mDirection);
    PASS(light->mUp);
    PASS(light->mColorDiffuse);
    PASS(light->mAngleInnerCone);
}

static void pass_vector_key(const AssimpTransfer *transfer, struct aiVectorKey *key)
{
    PASS(key->mTime);
    PASS(key->mValue);
}

static void pass_rotation_key(const AssimpTransfer *transfer, struct aiQuatKey *key)
{
    PASS(key->mTime);
    PASS(key->mValue);
}

static void pass_channel(const AssimpTransfer *transfer, struct aiNodeAnim *channel)
{
    pass_string(transfer, &channel->mNodeName);
    PASS_RECORDS(channel->mPositionKeys, channel->mNumPositionKeys, pass_vector_key);
    PASS_RECORDS(channel->mRotationKeys, channel->mNumRotationKeys, pass_rotation_key);
    PASS_RECORDS(channel->mScalingKeys, channel->mNumScalingKeys, pass_vector_key);
}

static void pass_animation(const AssimpTransfer *transfer, struct aiAnimation *animation)
{
    pass_string(transfer, &animation->mName);
    PASS(animation->mTicksPerSecond);
    PASS_LIST(animation->mChannels, animation->mNumChannels, pass_channel);
}

/* Its children are only made. */
static void pass_node(const AssimpTransfer *transfer, const struct aiScene *scene, struct aiNode *node)
{
    pass_string(transfer, &node->mName);
    PASS(node->mTransformation);
    PASS(node->mNumMeshes);
    PASS_ARRAY(node->mMeshes, node->mNumMeshes);
    for (unsigned i = 0; i < node->mNumMeshes && !transfer->link->failed; i++) {
        insist(transfer, node->mMeshes[i] < scene->mNumMeshes);
    }
    PASS(node->mNumChildren);
    MAKE_ROOM(node->mChildren, node->mNumChildren);
    for (unsigned i = 0; i < node->mNumChildren && !transfer->link->failed; i++) {
        MAKE_ROOM(node->mChildren[i], 1);
    }
}

/* Without recursion, since a hierarchy may be deep. The nodes that wait are chained by their mParent, which
 * neither side needs. */
static void pass_nodes(const AssimpTransfer *transfer, struct aiScene *scene)
{
    struct aiNode *waiting = MAKE_ROOM(scene->mRootNode, 1);
    while (waiting && !transfer->link->failed) {
        struct aiNode *node = waiting;
        waiting = node == scene->mRootNode ? NULL : node->mParent;
        pass_node(transfer, scene, node);
        for (unsigned i = 0; i < node->mNumChildren && !transfer->link->failed; i++) {
            node->mChildren[i]->mParent = waiting;
            waiting = node->mChildren[i];
        }
    }
}

void assimp_transfer_scene(const AssimpTransfer *transfer, struct aiScene *scene)
{
    PASS_LIST(scene->mMeshes, scene->mNumMeshes, pass_mesh);
    PASS_LIST(scene->mMaterials, scene->mNumMaterials, pass_material);
    PASS_LIST(scene->mTextures, scene->mNumTextures, pass_texture);
    PASS_LIST(scene->mCameras, scene->mNumCameras, pass_camera);
    PASS_LIST(scene->mLights, scene->mNumLights, pass_light);
    PASS_LIST(scene->mAnimations, scene->mNumAnimations, pass_animation);
    pass_nodes(transfer, scene);
}
