"""Made-up files, and how a user hands them over."""

import numpy as np
import pandas as pd

from tests.browser.desk import field

MARKUP = "<b>Oil</b><img src=x>"


def history(days=900, **more):
    rng = np.random.default_rng(7)
    common, *own = rng.standard_t(5, (4, days))
    columns = {
        "Shares": 100 * np.exp(np.cumsum(0.008 * common + 0.003 * own[0])),
        MARKUP: 50 * np.exp(np.cumsum(0.006 * common + 0.01 * own[1])),
        "Ten year": 6 + np.cumsum(0.02 * common + 0.02 * own[2]),
    }
    return pd.DataFrame(columns | more, pd.bdate_range("2015-01-01", periods=days, name="Date"))


def csv(frame, **how):
    return frame.to_csv(**how).encode()


def choose_files(page, label, files):
    chosen = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in files.items()]
    field(page, label).set_input_files(chosen)


def shown_id(page):
    return page.url.split("?")[0].rsplit("/", 1)[1]


def fitted(api, days=900):
    """The ids of a dataset of `history`, and of a model of it."""
    dataset = api.upload(csv(history(days)), kinds='{"Ten year": "rate"}')
    return dataset["id"], api.job("/models", {"dataset_id": dataset["id"]})["id"]


def cells(table, row):
    return (
        table.get_by_role("row").filter(has=table.page.get_by_role("rowheader", name=row)).get_by_role("cell")
    )
