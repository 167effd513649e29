"""The list of a Blender export's frames."""
NO_EFFECT = {"frames.exported": "it only says which frames may be rendered"}


def scenes(tweenray):
    return []
