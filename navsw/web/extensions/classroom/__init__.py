"""Classes: rooms in which phones follow a teacher, vote, and play the letter game.

The scripts run beside any lesson, and know it only by the `prediction` in its reply.
"""

from pathlib import Path

from navsw.web.extensions.classroom.room_routes import RoomRoutes
from navsw.web.extensions.classroom.rooms import TYPED_CODE
from navsw.web.page.extension import CarriedKey, Extension, Invitation


def extension(holds_classes: bool) -> Extension:
    """A site that holds no classes keeps the routes and the script, which then say so."""
    return Extension(
        "classroom",
        Invitation("Join a class", "room=") if holds_classes else None,
        script=Path(__file__).with_name("extension.mjs"),
        runs_in=("lessons",),
        carries=(CarriedKey("room", opens="view=lessons", as_path=TYPED_CODE),),
        routes=lambda services: RoomRoutes(services).by_name(),
        counts=("rooms",),
    )
