"""Writing an example's tables as CSV files, and zipping its files for download."""

import io

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from ..base.files import zipped
from ..settings import Settings, Source


def csv_source(name: str, table: pd.DataFrame) -> Source:
    stream = io.BytesIO()
    csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), stream)
    return Source(name=name, content=stream.getvalue())


def zipped_files(settings: Settings) -> bytes:
    """A study's input files, to serve as templates for one's own."""
    data = settings.data
    tables = [table.file for table in (*data.curves, data.outcome, data.population) if table]
    return zipped({file.name: file.content for file in (*data.areas.files, *tables) if file})
