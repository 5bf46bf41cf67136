from fastapi import Response
from fastapi.responses import HTMLResponse

from stresscube.features.accounts.access import Reader, guarded_router
from stresscube.features.dependencies import Db
from stresscube.features.reports import content, pages, workbooks
from stresscube.web.downloads import XlsxResponse, attachment

run_router = guarded_router("/runs", "reports")
workshop_router = guarded_router("/workshops", "reports")


def _page(html: str, name: str) -> Response:
    policy = {"Content-Security-Policy": f"{pages.policy()}; frame-ancestors 'none'"}
    return HTMLResponse(html, headers=policy | attachment(f"{name}.html", "inline"))


@run_router.get("/{id}/report.html", response_class=HTMLResponse)
def download_report_page(id: str, database: Db, user: Reader) -> Response:
    """One file with its charts, which opens offline and prints on A4."""
    chapter = content.chapter(database, user, id)
    return _page(pages.report(chapter, user), f"{chapter.hypercube.name} report")


@run_router.get("/{id}/report.xlsx", response_class=XlsxResponse)
def download_report_workbook(id: str, database: Db, user: Reader) -> Response:
    chapter = content.chapter(database, user, id)
    return XlsxResponse(workbooks.report(chapter), name=f"{chapter.hypercube.name} report")


@workshop_router.get("/{id}/pack.html", response_class=HTMLResponse)
def download_pack_page(id: str, database: Db, user: Reader) -> Response:
    """An overview, a page per scenario, and their detail. An approved revision comes before a newer one."""
    pack = content.pack(database, user, id)
    return _page(pages.committee_pack(pack, user), f"{pack.workshop.name} pack")


@workshop_router.get("/{id}/pack.xlsx", response_class=XlsxResponse)
def download_pack_workbook(id: str, database: Db, user: Reader) -> Response:
    pack = content.pack(database, user, id)
    return XlsxResponse(workbooks.committee_pack(pack), name=f"{pack.workshop.name} pack")
