"""Makes the benchmark's inputs out of small Part 21 files."""
import itertools
import re
from pathlib import Path

TOKEN = re.compile(r"(?P<text>'[^']*'|/\*.*?\*/|[^'/#]+|/)|#(?P<number>\d+)", re.S)
TRAILER = "ENDSEC;\nEND-ISO-10303-21;\n"


class Seed:
    """A file whose instances can be written again under higher numbers."""

    def __init__(self, path):
        text = Path(path).read_text("latin-1")
        data = re.search(r"ENDSEC\s*;.*?\bDATA\s*;", text, re.S)
        self.header = text[:data.end()]
        tokens = list(TOKEN.finditer(text, data.end(), text.rindex("ENDSEC")))
        self.numbers = [int(token["number"]) for token in tokens if token["number"]]
        self.pattern = "".join(
            "#%d" if token["number"] else token["text"].replace("%", "%%") for token in tokens)

    def instances(self, shift):
        return self.pattern % tuple(number + shift for number in self.numbers)


def grow(paths, megabytes, target):
    """One model of at least this size: the seeds in turn, under the first one's header."""
    seeds = [Seed(path) for path in paths]
    with open(target, "w", encoding="latin-1") as out:
        size, shift = out.write(seeds[0].header), 0
        for seed in itertools.cycle(seeds):
            size += out.write(seed.instances(shift))
            shift += max(seed.numbers) + 1
            if size >= megabytes * 1e6:
                break
        out.write(TRAILER)
    return target


def scatter(path, numbers, folder):
    """A small model for each number, no two alike. Returns the first instance's number in each."""
    seed = Seed(path)
    folder.mkdir()
    for number in numbers:
        text = seed.header + seed.instances(number) + TRAILER
        (folder / f"part-{number}.step").write_text(text, "latin-1")
    return {number: seed.numbers[0] + number for number in numbers}


def repeat_last_instance(path):
    """Makes an exported file differ from its source by one added instance."""
    with open(path, "r+b") as file:
        start = file.seek(max(0, path.stat().st_size - 10**7))
        tail = file.read()
        end = tail.rindex(b"ENDSEC;")
        record = tail[tail.rindex(b"\n#", 0, end):end]
        file.seek(start + end)
        file.write(b"#%d" % 2**52 + record[record.index(b"="):] + tail[end:])
