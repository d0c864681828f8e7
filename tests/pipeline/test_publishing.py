from refpoints.archive import publishing


def test_a_version_is_built_only_in_folders_that_are_as_open_as_any_other(tmp_path, monkeypatch):
    """On Windows it inherits their permissions, and keeps them when it is moved into place."""
    modes = set()

    def build(contents, folder, threads):
        folder.mkdir(exist_ok=True)
        (folder / "manifest.json").touch()
        modes.update(path.stat().st_mode for path in (folder, folder.parent))

    monkeypatch.setattr(publishing, "_build", build)
    publishing.publish(None, tmp_path / "cod/version")
    assert modes == {(tmp_path / "cod").stat().st_mode}
    assert [path.name for path in (tmp_path / "cod").iterdir()] == ["version"]
