"""Packs an exported course as a SCORM 1.2 package: one SCO, which web/scorm.js runs."""

import io
import re
import zipfile
from collections.abc import Mapping
from xml.etree import ElementTree

from pmatmed.errors import InputError
from pmatmed.lessons.site.build import Contents
from pmatmed.lessons.site.selection import short_hash

MOST_SUSPEND_DATA = 4096

_NAMESPACES = {
    "xmlns": "http://www.imsproject.org/xsd/imscp_rootv1p1p2",
    "xmlns:adlcp": "http://www.adlnet.org/xsd/adlcp_rootv1p2",
}
_NOT_IN_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


def scorm_package(files: Mapping[str, bytes], contents: Contents) -> bytes:
    # web/scorm.js writes "1", then for each lesson ",KEY:" and a character for each task.
    needed = 1 + sum(len(each["key"]) + 2 + len(each["tasks"]) for each in contents["lessons"])
    if needed > MOST_SUSPEND_DATA:
        raise InputError(
            f"A student's progress would take {needed:,} characters, and SCORM 1.2 keeps "
            f"{MOST_SUSPEND_DATA:,}. Split the lessons between two packages."
        )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        for path, data in {"imsmanifest.xml": _manifest(files, contents["title"]), **files}.items():
            entry = zipfile.ZipInfo(path)  # It has a fixed date, so a package can be reproduced.
            entry.external_attr = 0o100644 << 16
            package.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _manifest(files: Mapping[str, bytes], title: str) -> bytes:
    """The identifiers of the item and the SCO are fixed, so an update keeps students' records."""
    add, title = ElementTree.SubElement, _NOT_IN_XML.sub(" ", title)
    names = {"identifier": f"pmatmed-{short_hash(title)}", "version": "1", **_NAMESPACES}
    manifest = ElementTree.Element("manifest", names)
    metadata = add(manifest, "metadata")
    add(metadata, "schema").text = "ADL SCORM"
    add(metadata, "schemaversion").text = "1.2"
    organizations = add(manifest, "organizations", default="course")
    organization = add(organizations, "organization", identifier="course")
    add(organization, "title").text = title
    item = add(organization, "item", identifier="lessons", identifierref="site", isvisible="true")
    add(item, "title").text = title
    sco = {"identifier": "site", "type": "webcontent", "adlcp:scormtype": "sco"}
    resource = add(add(manifest, "resources"), "resource", sco, href="index.html")
    for path in files:
        add(resource, "file", href=path)
    ElementTree.indent(manifest)
    text: bytes = ElementTree.tostring(manifest, "UTF-8", xml_declaration=True)
    return text
