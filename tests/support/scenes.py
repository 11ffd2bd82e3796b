"""The scene of a run, as the app builds it."""

from pmatmed.explain.scene.build import run_scene
from pmatmed.geo.projection import Projection
from tests.support.documents import solved


def scene_of(run):
    return run_scene(run, Projection.of(run.instance))


def run_and_scene(doc, *arguments, **options):
    run = solved(doc, *arguments, **options)
    return run, scene_of(run)
