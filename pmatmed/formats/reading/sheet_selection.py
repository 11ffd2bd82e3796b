"""Which sheet or layer of which file is the table for each role."""

from collections.abc import Mapping
from itertools import islice

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import Book, Page
from pmatmed.formats.headers import folded, is_usual
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.options import ROLES, Options
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed


def choose_pages(books: Mapping[str, Book], options: Options, account: Account) -> dict[str, Page]:
    """The first file may hold the other tables too, on sheets that are named or asked for."""
    if not books:
        raise InputError("Give a table of clients, or of distances.")
    first = next(books[role] for role in ROLES if role in books)
    pages: dict[str, Page] = {}
    for role in ROLES:
        if page := _named_page(books.get(role, first), role, options):
            pages[role] = page
    sure = len(pages)
    for role, book in books.items():
        if role not in pages and (page := _likeliest(book, role, pages, options)):
            pages[role] = page
    pages = {role: pages[role] for role in ROLES if role in pages}
    for book in dict.fromkeys(books.values()):
        _account_for(book, pages, account, guessed=len(pages) > sure)
    if not pages.keys() & {"clients", "distances"}:
        raise InputError("Give a table of clients, or of distances.")
    return pages


def _named_page(book: Book, role: str, options: Options) -> Page | None:
    title = options.sheets.get(role)
    if title is None and book.alternatives:
        title = next(iter(options.headers("distances", "distance")), None)
    if title is None:
        fitting = (page for page in book.pages if folded(page.title.strip()) == role)
        return next((page for page in fitting if not page.hidden and not book.alternatives), None)
    if book.alternatives and role == "facilities" and role not in options.sheets:
        return None
    for form in (str, lambda text: folded(text.strip())):
        for page in book.pages:
            if page.title and form(page.title) == form(title):
                return page
    titles = listed((shown(page.title) for page in book.pages if page.title), 15)
    raise InputError(f"{book.name}: no {book.noun} is called {shown(title)}; it has {titles}.")


def _likeliest(book: Book, role: str, taken: Mapping[str, Page], options: Options) -> Page | None:
    """The first page that shows a table and has no other role. None: the distances come alone."""
    visible = [page for page in book.pages if not page.hidden]
    if book.alternatives and taken.get("distances") in visible:
        return None
    if book.alternatives and len(visible) > 1:
        raise InputError(
            f"{book.name}: which are the lengths, {' or '.join(shown(p.title) for p in visible)}? "
            f"Choose one (--column distance={visible[0].title})."
        )
    free = [page for page in visible if page not in taken.values()]
    asked = {folded(header) for header in options.columns.values() if header}
    best, best_fitness = None, (0, False)
    for page in free:
        try:
            top = [row.cells for row in islice(page.grid().rows(), 60) if any(row.cells)]
        except InputError:
            if book.noun == "layer":  # of roads, say; if all are, the first is refused later
                continue
            raise
        shape = min(2, len(top)) * min(2, max(map(len, top), default=0))
        known = role == "distances" or any(
            is_usual(cell) or folded(cell) in asked for cells in top for cell in cells[:100]
        )
        if (fitness := (shape, known or len(top[0] if top else "") > 2)) > best_fitness:
            best, best_fitness = page, fitness
        if fitness == (4, True):
            break
    if role == "clients" and "distances" in taken and best_fitness[0] < 2:
        return None
    if best is None and not visible:
        problem = f"every {book.noun} is hidden; --sheet {role}=NAME chooses one"
        raise InputError(f"{book.name}: {problem if book.pages else 'the file is empty'}.")
    return best or visible[0]


def _account_for(book: Book, pages: Mapping[str, Page], account: Account, *, guessed: bool) -> None:
    account.note(book.name, *book.notes)
    used = [f"{role} from the {book.noun} {shown(page.title)}" for role, page in pages.items()
            if page in book.pages and page.title]  # fmt: skip
    if used:
        account.read(book.name, f"{', '.join(used)}.")
    for hidden in (False, True):
        titles = [p.title for p in book.pages if p.hidden == hidden and p not in pages.values()]
        if titles:
            which = named("hidden " * hidden + book.noun, titles, 40)
            # Unless each sheet was named or asked for, the wrong one may have been read.
            tell = account.warn if guessed and not hidden else account.note
            tell(book.name, f"passed over {which}; --sheet ROLE=NAME uses one.")
