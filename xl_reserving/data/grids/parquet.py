"""A Parquet file, with its column names as the first row."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from xl_reserving.data.grids.grid import Grid, Texts, check_size, stack_blocks
from xl_reserving.refusal import Refusal


def read_parquet(path: Path, content: bytes) -> Grid:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content))
        check_size(path, file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise Refusal(f"{path}: the Parquet file is damaged or cut short ({error}).") from None
    # pandas stores an index of consecutive years as a description, not as a column.
    for index in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index.get("start"):
            labels = index["start"] + index["step"] * np.arange(table.num_rows)
            table = table.add_column(0, index.get("name") or "", pa.array(labels))
    names = [pa.array([name]) for name in table.column_names]
    columns = stack_blocks([names, [_texts(column) for column in table.columns]])
    return Grid(path, columns, np.arange(table.num_rows + 1), decimal_mark=".")


def _texts(column: Texts) -> Texts:
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32())
    try:
        return pc.fill_null(column.cast(pa.string()), "")
    except pa.ArrowException:  # lists, records and bytes hold nothing that a study reads
        return pa.repeat("", len(column))
