"""The formats: their suffixes, how their text starts, and the module that parses each."""

from pathlib import Path, PurePath
from typing import NamedTuple


class Format(NamedTuple):
    module: str  # has parse(file), which gives a Graph, or Batches if the format streams
    suffixes: tuple[str, ...]
    signature: bytes | None = None  # how the text starts, where no other format starts so
    magic: bytes | None = None  # the same for bytes that may be no text
    streams: bool = False


_XML = rb"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>\s*)*+<(?:\w+:)?"
_REMARKS = rb"(?:\s*+[#%].*\n)*+\s*+"
_GML = _REMARKS + rb'(?:\w++\s++(?:"[^"]*"|[\d.]++)\s++)*+graph\s*\[\s*\w+\s'
_DIMACS = rb"(?:\s*+c.*\n)*+\s*p\s+[a-z]+\s+\d+\s+\d"
_GAP = rb"(?:\s++|(?:#|//).*+|/\*(?s:.*?)\*/)*+"
_DOT = rb'(?i)%b(?:strict\b%b)?(?:di)?graph\b%b(?:[\w.\x80-\xff]++|"[^"]*"|<[^>]*>)?%b\{' % (
    (_GAP,) * 4
)
_OBJ = rb"(?:\s*+(?:#|mtllib |usemtl |[ogs]\s).*\n)*+(?:\s*+v(?:[ \t]+[-+.\deE]+){3,}\s*\n){2}"
_JSON = rb'\s*(?:\{\s*"|\[\s*[\[{]|\[[^\[\]\n]*,[^\[\]\n]*\] *\n)'
_ABAQUS = rb"(?i)(?:\s*+\*\*.*\n)*+\s*+\*(?:heading|node|part|preprint|include)[ \t\r]*[,\n]"
_NASTRAN = rb"(?i)(?:.*\n)*? *BEGIN BULK\s*[$\n]|(?:\s*+\$.*\n)++\s*+GRID\*?[\s,]+\d"
_VTK = _XML + rb"VTKFile[^>]*type=[\"']"
_TABLE, _MESH = "formats.edgelist", "meshes.others"

FORMATS = {
    "edgelist": Format(_TABLE, (".txt", ".edges", ".edgelist", ".el", ".ncol", ".dat", ".md")),
    "csv": Format(_TABLE, (".csv",)),
    "tsv": Format(_TABLE, (".tsv", ".tab")),
    "matrix": Format(_TABLE, ()),
    "adjlist": Format(_TABLE, (".adjlist",), rb"#.*\n# GMT .*\n# .*\n"),
    "edgeindex": Format(_TABLE, ()),
    "sif": Format(_TABLE, (".sif",)),
    "tgf": Format(_TABLE, (".tgf",)),
    "xlsx": Format("formats.workbook", (".xlsx", ".xlsm")),
    "parquet": Format("formats.parquet", (".parquet", ".pq"), magic=rb"PAR1[^\t -~]"),
    "npy": Format("formats.npy", (".npy",), magic=rb"\x93NUMPY"),
    "npz": Format("formats.npy", (".npz",)),
    "mtx": Format("formats.matrixmarket", (".mtx", ".mm"), rb"(?i)\s*%+ ?MatrixMarket\s"),
    "graphml": Format("formats.markup", (".graphml", ".xml"), _XML + rb"graphml[\s>]"),
    "gexf": Format("formats.markup", (".gexf",), _XML + rb"gexf[\s>]|\s*<\?xml\s"),
    "gml": Format("formats.gml", (".gml",), _GML),
    "dot": Format("formats.dot", (".dot", ".gv"), _DOT),
    "pajek": Format("formats.pajek", (".net", ".paj"), _REMARKS + rb"\*(?i:network|vertices)\s"),
    "dimacs": Format("formats.dimacs", (".dimacs", ".col", ".clq", ".gr"), _DIMACS),
    "metis": Format("formats.metis", (".metis", ".graph")),
    "graph6": Format(
        "formats.graph6", (".g6", ".graph6", ".d6"), rb"\s*>>(?:di)?graph6<<", streams=True
    ),
    "sparse6": Format("formats.graph6", (".s6", ".sparse6"), rb"\s*>>sparse6<<", streams=True),
    "json": Format("formats.json", (".json", ".jsonl", ".ndjson", ".cyjs"), _JSON),
    "map": Format("formats.gridmap", (".map",), rb"\s*type\s+\w+\s+(?:height|width)\s+\d"),
    "obj": Format("meshes.obj", (".obj",), _OBJ),
    "off": Format("meshes.off", (".off",), _REMARKS + rb"(?:ST)?C?N?OFF(?:\s*\n|\s*\d+ \d+ \d)"),
    "ply": Format("meshes.ply", (".ply",), magic=rb"ply\r?\n(?:format|comment) "),
    "vtk": Format("meshes.vtk", (".vtk",), magic=rb"# vtk DataFile"),
    "vtu": Format(_MESH, (".vtu",), magic=_VTK + rb"UnstructuredGrid"),
    "vts": Format(_MESH, (".vts",), magic=_VTK + rb"StructuredGrid"),
    "vtr": Format(_MESH, (".vtr",), magic=_VTK + rb"RectilinearGrid"),
    "vti": Format(_MESH, (".vti",), magic=_VTK + rb"ImageData"),
    "vtp": Format(_MESH, (".vtp",), magic=_VTK + rb"PolyData"),
    "exodus": Format(_MESH, (".exo", ".ex2", ".exii"), magic=rb"CDF[\1\2\5]"),
    "cgns": Format(_MESH, (".cgns",), magic=rb"(?s)....ADF Database|\x89HDF.*HDF5 MotherNode"),
    "su2": Format(_MESH, (".su2",), magic=_REMARKS + rb"(?:NDIME|NZONE)="),
    "gmsh": Format("meshes.gmsh", (".msh",), magic=rb"\s*\$(?:MeshFormat|Comments)\r?\n"),
    "abaqus": Format("meshes.decks", (), _ABAQUS, magic=_ABAQUS),  # CalculiX also calls it .msh
    "nastran": Format("meshes.decks", (".bdf", ".nas"), _NASTRAN),
    "medit": Format(_MESH, (), magic=_REMARKS + rb"MeshVersionFormatted\s"),
    "stl": Format(_MESH, (".stl",), magic=rb"solid.*\n\s*facet normal"),
}
_PACKED = (".gz", ".bz2", ".xz", ".zip")
_BY_SUFFIX = {suffix: name for name, form in FORMATS.items() for suffix in form.suffixes}


def stem(path: str | Path) -> str:
    """Return the file's name without its compression and format suffixes."""
    if str(path) == "-":
        return "stdin"
    name = unpacked(path)
    return name.stem if by_name(name) else name.name


def by_name(path: str | PurePath) -> str | None:
    """Return the format that a file's suffix stands for."""
    return _BY_SUFFIX.get(unpacked(path).suffix.lower())


def unpacked(path: str | PurePath) -> PurePath:
    name = PurePath(path)
    while name.suffix.lower() in _PACKED:
        name = PurePath(name.stem)
    return name
