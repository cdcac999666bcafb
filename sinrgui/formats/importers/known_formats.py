"""The formats that are read, as they are named to a user."""

from sinrgui.model import InputError

#: Each with the usual ends of its files' names, which serve only to filter a file dialog.
EXTENSIONS = {
    "sinrgui instances": ("sinr",),
    "tables (CSV, TSV, columns of text)": ("csv", "tsv", "txt", "dat", "out"),
    "workbooks (XLSX, ODS)": ("xlsx", "ods"),
    "arrays (NPY, NPZ, MAT)": ("npy", "npz", "mat"),
    "JSON records (node-link, NetJSON, meshviewer)": ("json",),
    "maps (GeoJSON, KML, KMZ, GPX)": ("geojson", "kml", "kmz", "gpx"),
    "GraphML": ("graphml",),
    "TSPLIB": ("tsp", "atsp"),
    "K7": ("k7",),
    "TOSSIM": ("txt", "out"),
    "Cooja": ("csc",),
    "ns-2 and ns-3 mobility files": ("tcl", "ns_movements", "mob"),
}


class UnknownFormat(InputError):
    """No option can help, so none is named."""

    def __init__(self, what: str, file: str | None = None) -> None:
        super().__init__(f"{what}. The formats that are read are: {', '.join(EXTENSIONS)}", file=file)
