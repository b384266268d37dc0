"""The fields of a worklist, and the programs that write them."""

from confirm_app.readers.tables.columns import Field, header_key
from confirm_app.readers.tables.table import Table

OWN, UNKNOWN = "MS Confirm", "Other"

FIELDS = (
    Field(
        "file",
        "data file",
        "file name,data file,data file name,data filename,output file,raw file,raw file name",
        required=True,
    ),
    Field("name", "sample's name", "sample name,file text"),
    Field("role", "role"),
    Field("type", "vendor's sample type", "sample type,injection type"),
    Field("order", "injection order", "injection order,run order,acquisition order"),
    Field("sample_id", "sample's ID", "lims id,id"),
    Field("replaces", "earlier file that it replaces"),
    Field("replaces_reason", "reason for replacing"),
)
# Read only for a method with levels.
QUANTITY_FIELDS = (
    Field("level", "level of a calibrator or QC", "level name,level id,cal level,calibration level,level no,lvl"),
    Field(
        "dilution",
        "dilution",
        "dilution factor,dil factor,dilut fact,dil fact,dil,sample dilution factor",
    ),
    Field("cutoff_factor", "cut-off factor"),
)
# The first layout with all the headers of one of its sets.
_SIGNS = (
    (OWN, ["file role", "order file name"]),
    ("SCIEX Analyst", ["outputfile"]),
    ("Waters MassLynx", ["filetext", "samplelocation", "msfile"]),
    ("Thermo Xcalibur", ["filename path", "filename instrumentmethod"]),
    ("Agilent MassHunter", ["datafile type", "datafile levelname", "datafile acqdatetime", "datafile injvolμl"]),
    ("SCIEX OS", ["datafile msmethod", "datafile racktype", "datafile rackposition"]),
)
_TITLES = {"brackettype": "Thermo Xcalibur", "batchtable": "Shimadzu LabSolutions"}
# A table of results also names files, but has a row for each analyte.
RESULT_HEADERS = {"analyte", "compound", "compoundname", "componentname", "mz", "precursormz", "verdict"}


def recognize(table: Table) -> str:
    for row in table.titles:
        for title, layout in _TITLES.items():
            if header_key(row.cells[0]).startswith(title):
                return layout
    for layout, signs in _SIGNS:
        if any(table.keys.issuperset(sign.split()) for sign in signs):
            return layout
    return UNKNOWN
