"""The largest input that is accepted."""

from dataclasses import dataclass

from sinrgui.model.errors import InputError


@dataclass(frozen=True)
class Limit:
    most: int
    what: str

    def check(self, count: int, *, file: str | None = None, place: str | None = None) -> None:
        if count > self.most:
            raise InputError(f"{count:,} is over the limit of {self.most:,} {self.what}", file=file, place=place)


LINKS = Limit(200_000, "links")
NODES = Limit(400_000, "nodes")
MATRIX_NODES = Limit(5_000, "nodes with a matrix")
WALL_NODES = Limit(5_000, "nodes among walls")
WALL_SEGMENTS = Limit(5_000, "wall segments")
PICTURE_PIXELS = Limit(50_000_000, "pixels in a floor plan")
PICTURE_BYTES = Limit(32_000_000, "bytes in a floor plan (32 MB)")
PACKETS = Limit(10_000, "packets")
DEMAND = Limit(50_000, "transmissions that the links' demands may add up to")
CHANNELS = Limit(1_024, "channels")
FILE_BYTES = Limit(512_000_000, "bytes in a file, after unpacking (512 MB)")
