#!/usr/bin/env python3
"""Times dosx beside the real CPU and other emulators, on the same machine code.

Each figure is the least CPU time of several runs; for a workload of this folder, less that of an
empty one. Every run's result is checked.
DOSX_CORPUS adds real programs, and a DPMI host for DOSBox.
"""

import argparse
import bz2
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from operator import methodcaller
from pathlib import Path

HERE = Path(__file__).resolve().parent
CORPUS = Path(os.environ["DOSX_CORPUS"]) if "DOSX_CORPUS" in os.environ else None
C_FLAGS = ("-mtune=generic -O2 -ffreestanding -fno-pic -fno-stack-protector "
           "-fcf-protection=none -fno-asynchronous-unwind-tables -ffunction-sections "
           "-fno-math-errno").split()
# The stand-in for a kernel that runs only 64-bit code has no more registers than a 486.
C_TARGETS = {
    32: (["-m32", "-march=i486"], "elf_i386"),
    64: (["-mfpmath=387", "-fno-tree-vectorize", *(f"-ffixed-r{n}" for n in range(8, 16))],
         "elf_x86_64"),
}
HOST_ROUNDS = 250_000  # ROUNDS in host/calls.inc.
CALLS_PER_ROUND = {"descriptors": 4, "memory": 2, "real_mode": 1}
# Runs stop being repeated once they have taken this long in all.
SECONDS_PER_FIGURE = 3


@dataclass
class Run:
    seconds: float
    output: bytes


def execute(command, folder, **environment):
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output,
                                   stderr=subprocess.DEVNULL, env={**os.environ, **environment})
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        result = output.read() if status == 0 else b"status %d" % process.returncode
        return Run(usage.ru_utime + usage.ru_stime, result)


class Linux:
    """The real CPU, or an emulator of Linux processes."""

    def __init__(self, name, suffix, *prefix):
        self.name, self.suffix, self.prefix = name, suffix, prefix

    def workload(self, folder, name):
        return execute([*self.prefix, folder / f"{name}.{self.suffix}"], folder)


class Dosx:
    def __init__(self, program, core):
        self.name, self.start = core, [program, "--headless", "--timeout", "300", "--cpu", core]

    def dos(self, folder, command, needs_host=False):
        return execute([*self.start, *command.split()], folder)

    def workload(self, folder, name):
        return self.dos(folder, dos_name(name))

    def peak_mb(self, folder):
        """Asks GNU time, because a child of this script would start with the script's own peak."""
        execute(["/usr/bin/time", "-f", "%M", "-o", "peak", *self.start, dos_name("empty")], folder)
        return f"{int((folder / 'peak').read_text()) / 1024:.1f}"

    def windows(self, folder):
        return execute([*self.start, "--windows", folder / "WINDOWS", "C:\\REPORT.EXE"], folder)


class DosBox:
    def __init__(self, name):
        self.name = name

    def dos(self, folder, command, needs_host=False, cycles="fixed 150000"):
        """On a busy host "max" backs off to a crawl. A fixed speed only adds sleep."""
        result = folder / "RESULT.OUT"
        result.unlink(missing_ok=True)
        (folder / "dosbox.conf").write_text(
            "[dosbox]\nmemsize=31\nfastbioslogo=true\nstartbanner=false\n"
            f"[cpu]\ncore=dynamic\ncycles={cycles}\nturbo=true\n"
            "[mixer]\nnosound=true\n[midi]\nmididevice=none\n"
            f"[autoexec]\nmount c .\nc:\n{'hdpmi32 -r' if needs_host else ''}\n"
            f"{command} > {result.name}\nexit\n")
        run = execute(["timeout", "-s", "KILL", "120", self.name, "-conf", "dosbox.conf"], folder,
                      SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy", HOME=str(folder))
        run.output = result.read_bytes() if result.exists() else b"no output"
        return run

    def workload(self, folder, name):
        return self.dos(folder, dos_name(name))

    def windows(self, folder):
        return self.dos(folder, "WINDOWS\\WIN.COM /S C:\\REPORT.EXE", cycles="max")


def dos_name(name):
    return name.replace("_", "")[:8].upper() + ".COM"


def assemble(source, output, *options):
    subprocess.run(["nasm", "-f", "bin", "-I", f"{HERE}/", *options, "-o", output, source],
                   check=True)


def build(source, folder):
    name, image = source.stem, folder / "image.bin"

    def compile_c(bits):
        flags, emulation = C_TARGETS[bits]
        subprocess.run(["gcc", *C_FLAGS, *flags, "-c", "-o", folder / "image.o", source],
                       check=True)
        subprocess.run(["ld", "-m", emulation, "-T", HERE / "c/image.ld", "--oformat", "binary",
                        "-o", image, folder / "image.o"], check=True)

    def wrap(launcher, output, bits, host_bits=0):
        assemble(HERE / launcher, folder / output, f'-DWORKLOAD="{image}"', f"-DBITS={bits}",
                 f"-DHOST_BITS={host_bits}")
        (folder / output).chmod(0o755)

    if source.parent == HERE:
        assemble(source, image)
        wrap("linux_launcher.asm", f"{name}.recompiled", 64, 64)
        return
    if source.suffix == ".c":
        compile_c(64)
        wrap("linux_launcher.asm", f"{name}.recompiled", 64, 64)
        compile_c(32)
    else:
        assemble(source, image)
    bits = 16 if source.parent.name in ("win16", "com") else 32
    wrap("dos_launcher.asm", dos_name(name), bits)
    wrap("linux_launcher.asm", f"{name}.elf32", bits, 32)
    wrap("linux_launcher.asm", f"{name}.elf64", bits, 64)


class Bench:
    def __init__(self, options, folder):
        self.options, self.folder, self.failed = options, folder, False
        build(HERE / "c/empty.c", folder)
        runners = [Linux("native", "elf64"), Linux("C for x86-64", "recompiled"),
                   Linux("qemu-user", "elf32", "qemu-i386"),
                   Dosx(options.dosx, "jit"), Dosx(options.dosx, "interpreter"),
                   DosBox("dosbox"), DosBox("dosbox-x")]
        self.runners, self.start = [], {}
        for runner in filter(lambda runner: re.search(options.runners, runner.name), runners):
            try:
                runs = [runner.workload(folder, "empty") for _ in range(options.repeat)]
            except OSError:
                runs = []
            if runs and runs[0].output == b"0000600D":
                self.runners.append(runner)
                self.start[runner.name] = min(runs, key=lambda run: run.seconds)
            else:
                print(f"{runner.name} does not run here, and is left out.")
        self.dos_runners = [runner for runner in self.runners if not isinstance(runner, Linux)]

    def measure(self, runner, action, is_right, whole=False):
        """Seconds, beyond the runner's start unless `whole`. None after a wrong result."""
        times = []
        while len(times) < self.options.repeat and sum(times) < SECONDS_PER_FIGURE:
            run = action(runner)
            if not is_right(run.output):
                print(f"{runner.name} gave the wrong result {run.output[:40]}", file=sys.stderr)
                self.failed |= isinstance(runner, Dosx)
                return None
            times.append(run.seconds)
        return min(times) - (0 if whole else self.start[runner.name].seconds)

    def sources(self, pattern):
        found = [path for path in sorted(HERE.glob(pattern)) if path.stem != "empty"]
        return [path for path in found if self.wants(f"{path.parent.name}/{path.stem}")]

    def wants(self, name):
        return re.search(self.options.only, name)

    @staticmethod
    def row(title, cells):
        print(f"{title:<28}" + "".join(f"{cell:>17}" for cell in cells), flush=True)

    def heading(self, title, runners):
        print()
        self.row(title, [runner.name for runner in runners])

    def computation(self, title, pattern, without=()):
        """The first column gives the right result, and the time that the others are divided by."""
        runners = [runner for runner in self.runners if runner.name not in without]
        self.heading(title, runners)
        for source in self.sources(pattern) if runners else []:
            build(source, self.folder)
            action = methodcaller("workload", self.folder, source.stem)
            expected = action(runners[0]).output
            times = [self.measure(runner, action, lambda it: it == expected and len(it) == 8)
                     for runner in runners]
            self.row(source.stem, ["wrong" if None in (time, times[0]) else
                                   f"{time * 1e3:.0f} ({time / times[0]:.2f}x)" for time in times])

    def far_calls_alone(self):
        for runner in self.runners:
            if runner.name == "C for x86-64" and self.sources("win16/*.asm"):
                build(HERE / "far_calls_alone.asm", self.folder)
                time = self.measure(runner, lambda it: it.workload(self.folder, "far_calls_alone"),
                                    lambda output: output == b"0000600D")
                print("The real CPU, on their far calls and segment loads alone:",
                      "wrong" if time is None else f"{time * 1e3:.0f}")

    def host_calls(self):
        runners = [runner for runner in self.dos_runners if CORPUS or isinstance(runner, Dosx)]
        if CORPUS:
            shutil.copy(next(CORPUS.glob("hx/**/HDPMI32.EXE")), self.folder)
        self.heading("DPMI calls, ns each", runners)
        for source in self.sources("host/*.asm"):
            build(source, self.folder)
            action = methodcaller("dos", self.folder, dos_name(source.stem), needs_host=True)
            times = [self.measure(runner, action, lambda output: output == b"%08X" % HOST_ROUNDS)
                     for runner in runners]
            calls = HOST_ROUNDS * CALLS_PER_ROUND[source.stem]
            self.row(source.stem, ["wrong" if time is None else f"{time * 1e9 / calls:.0f}"
                                   for time in times])

    def folder_changes(self) -> None:
        runners = [runner for runner in self.dos_runners if isinstance(runner, Dosx)]
        self.heading("Find and delete, ms", runners)
        assemble(HERE / "churn.asm", self.folder / "CHURN.COM")
        files = self.folder / "T"
        files.mkdir(exist_ok=True)
        for count in (1_000, 10_000, 100_000):
            def fill_and_empty(runner: Dosx, count: int = count) -> Run:
                for number in range(count):
                    (files / f"F{number}.TMP").touch()
                return runner.dos(self.folder, "CHURN.COM")

            times = [self.measure(runner, fill_and_empty, lambda _: not any(files.iterdir()))
                     for runner in runners]
            self.row(f"{count:,} files",
                     ["wrong" if time is None else f"{time * 1e3:.0f}" for time in times])

    def program(self, title, action, is_right):
        times = [self.measure(runner, action, is_right, whole=True) for runner in self.dos_runners]
        self.row(title, ["wrong" if time is None else f"{time * 1e3:.0f}" for time in times])

    def real_programs(self):
        self.heading("Real programs, ms", self.dos_runners)
        if self.wants("bzip2"):
            for name in ("bzip2.exe", "cwsdpmi.exe"):
                found = next(path for path in CORPUS.glob("djgpp/**/*")
                             if path.name.lower() == name)
                shutil.copy(found, self.folder / name.upper())
            libraries = sorted(CORPUS.glob("win31/**/SYSTEM/*.EXE"))
            data = b"".join(path.read_bytes() for path in libraries)
            (self.folder / "DATA").write_bytes(data)
            self.program(f"bzip2 of {len(data) / 1e6:.1f} MB",
                         lambda runner: runner.dos(self.folder, "BZIP2.EXE -c DATA"),
                         lambda output: output.startswith(b"BZh")
                         and bz2.decompress(output) == data)
        if self.wants("windows"):
            shutil.copytree(next(CORPUS.glob("win31/**/WIN.COM")).parent, self.folder / "WINDOWS",
                            dirs_exist_ok=True)
            guests = HERE.parent / "guests"
            assemble(guests / "win16/report.exe.asm", self.folder / "REPORT.EXE",
                     "-I", f"{HERE.parent.parent}/")
            proof = self.folder / "REPORT.BIN"

            def start_and_exit(runner):
                proof.unlink(missing_ok=True)
                return runner.windows(self.folder)

            self.program("Windows 3.1 start and exit", start_and_exit,
                         lambda output: proof.exists())

    def run(self):
        self.heading("An empty program", self.runners)
        self.row("ms", [f"{self.start[runner.name].seconds * 1e3:.1f}" for runner in self.runners])
        self.row("peak MB", [runner.peak_mb(self.folder) if isinstance(runner, Dosx) else ""
                             for runner in self.runners])
        self.computation("32-bit C, ms", "c/*.c")
        self.computation("16-bit protected mode, ms", "win16/*.asm", ["C for x86-64"])
        self.far_calls_alone()
        # qemu-user would need minutes.
        self.computation("Data beside code, ms", "com/*.asm", ["C for x86-64", "qemu-user"])
        self.host_calls()
        if self.wants("folder"):
            self.folder_changes()
        if CORPUS:
            self.real_programs()
        else:
            print("\nDOSX_CORPUS is not set, so real programs are left out.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dosx", type=lambda path: Path(path).resolve())
    parser.add_argument("--only", default="", metavar="REGEX",
                        help="workloads, such as c/sort or bzip2")
    parser.add_argument("--runners", default="", metavar="REGEX", help="such as 'native|jit'")
    parser.add_argument("--repeat", default=5, type=int)
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="build the workloads here, for a profiler")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        folder.mkdir(exist_ok=True)
        bench = Bench(options, folder.resolve())
        bench.run()
    return 1 if bench.failed else 0


if __name__ == "__main__":
    sys.exit(main())
