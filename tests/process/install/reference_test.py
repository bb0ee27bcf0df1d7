"""The man page, the completion scripts, the service's file and the manual's tables agree with the program."""

import re
import tomllib
import unittest
from functools import cache

from harness import ROOT, TRIHOP, main, require_programs, run, scratch_folder


def commands() -> list[str]:
    return re.findall(r"(?m)^  (\w+(?: \w+)?)  +[A-Z]", run(TRIHOP, "--help"))


@cache
def options_of(command: str) -> dict[str, str]:
    """Each option that the command's help lists, with what it says of it."""
    return dict(re.findall(r"(?m)^  (--[\w-]+)(.*(?:\n {8}.*)?)", run(TRIHOP, *command.split(), "--help")))


def everyday_serve_options() -> set[str]:
    return {name for name in options_of("serve") if not re.match("--(config$|(fpn|chord|can|weighted)-)", name)}


class ManPage(unittest.TestCase):
    def test_it_renders_cleanly_with_every_command_and_option(self) -> None:
        require_programs("groff")
        source = run(TRIHOP, "manual")
        self.assertEqual(run("groff", "-man", "-Tutf8", "-ww", "-z", given=source), "")
        sections = re.split(r"(?m)^   trihop ", run("groff", "-man", "-Tascii", "-P-cbou", given=source))[1:]
        self.assertGreater(len(sections), 30)
        for command, section in zip(commands(), sections, strict=True):
            self.assertTrue(section.startswith(command), section)
            for option in options_of(command):
                self.assertIn(option, section)


class Completion(unittest.TestCase):
    # Each prints what its shell offers at the end of the line $2, given the script $1.
    DRIVERS = {
        "bash": 'source "$1"; read -ra COMP_WORDS <<<"$2_"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1));'
                'COMP_WORDS[-1]=${COMP_WORDS[-1]%_}; _trihop; echo "${COMPREPLY[@]}"',
        "fish": "source $argv[2]; complete --do-complete $argv[3] | cut -f 1",
        # zsh completes only at a terminal.
        "zsh": r"""
            zmodload zsh/zpty; export script=$1; : >$script.offers
            set_up() {
              fpath=(${script:h} $fpath); autoload compinit; compinit -u -d $script.dump
              compadd() {
                local -a found
                if ((${@[(I)-[ADO]]} == 0)); then builtin compadd -O found "$@"; print -l -- $found >>$script.offers; fi
                builtin compadd "$@"
              }
              offer() { zle complete-word; exit }
              zle -N offer; bindkey '^I' offer; compdef _normal -vared-; vared line
            }
            line=$2; zpty shell 'zsh -fic "$(functions set_up); line=${(q)line}; set_up"'
            zpty -w -n shell $'\t'; zpty -r shell >/dev/null; cat $script.offers""",
    }

    def test_each_shell_offers_commands_options_and_values(self) -> None:
        expected = {
            "trihop ": {command.split()[0] for command in commands()},
            "trihop cache ": {"flush", "stats"},
            "trihop serve --": {"--help", *options_of("serve")},
            "trihop zone set example.com --": {"--help", *options_of("zone set")},
            "trihop serve --log-format ": {"text", "json"},
            "trihop completion ": {"bash", "zsh", "fish"},
        }
        for shell, driver in self.DRIVERS.items():
            require_programs(shell)
            script = scratch_folder(self) / "_trihop"
            script.write_text(run(TRIHOP, "completion", shell))
            in_shell = ("env", f"HOME={script.parent}", shell, *["--no-config"] * (shell == "fish"), "-c", driver)
            for line, offers in expected.items():
                with self.subTest(shell=shell, line=line):
                    self.assertEqual(set(run(*in_shell, shell, script, line).split()), offers)
            self.assertIn("README.md", run(*in_shell, shell, script, "trihop import READ"), shell)


class ServiceFile(unittest.TestCase):
    def setUp(self) -> None:
        self.text = re.sub(r"(?m)^#(?=[a-z])", "", (ROOT / "packaging/trihop.toml").read_text())

    def test_it_has_every_option_and_so_has_the_manual(self) -> None:
        self.assertEqual({f"--{key}" for key in tomllib.loads(self.text)}, everyday_serve_options())
        manual = (ROOT / "docs/commands.md").read_text()
        self.assertEqual({name for name in everyday_serve_options() if f"`{name}" not in manual}, set())

    def test_it_shows_the_real_defaults(self) -> None:
        for key, value in tomllib.loads(self.text).items():
            default = re.search(r"Default: ([\w.]+)\.$", options_of("serve")[f"--{key}"])
            if default and default[1] not in ("off", "loopback"):
                self.assertEqual(str(value), default[1], key)

    def test_serve_accepts_every_example(self) -> None:
        file = scratch_folder(self) / "trihop.toml"
        file.write_text(self.text)
        # It gets as far as its data folder, and no further.
        self.assertIn("cannot make the folder", run(TRIHOP, "serve", "--config", file, "--data", file / "x", status=1))


class Limits(unittest.TestCase):
    UNITS = {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30, "MB": 10**6, "hours": 3600, "minutes": 60}

    @classmethod
    def value_of(cls, expression: str) -> float:
        """A C++ constant made of literals. A duration is in seconds."""
        expression = re.sub(r"(?:std::)?\w+_t\{(\w+)\}|'", r"\1", expression)
        expression = re.sub(r"std::chrono::(\w+)", lambda unit: f"{cls.UNITS.get(unit[1], 1)} * ", expression)
        expression = re.sub(r"(?<=\d)s\b", "", expression)
        return float(eval(expression, {"__builtins__": {}}))

    def test_each_row_has_the_value_of_its_constant(self) -> None:
        rows = re.findall(r"(?m)^\|.*", (ROOT / "docs/limits.md").read_text())[2:]
        self.assertGreater(len(rows), 20)
        for row in rows:
            with self.subTest(row):
                number, unit, name, path = re.findall(r"\| ([\d,]+) ?(\w*).*\[(\w+)\]\(\.\./(.*)\)", row)[0]
                source = (ROOT / path).read_text()
                # `Type name{value}` is read as `name = Type(value)`.
                source = re.sub(rf"(\S+) {name}{{(.*)}};", rf"{name} = \1(\2);", source)
                expression = re.findall(rf"\b{name} = (.*?);", source)[0]
                self.assertEqual(int(number.replace(",", "")) * self.UNITS.get(unit, 1), self.value_of(expression))


class Links(unittest.TestCase):
    def test_each_leads_to_a_file_and_a_heading_that_exist(self) -> None:
        for page in *ROOT.glob("*.md"), *ROOT.glob("docs/*.md"):
            prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text())
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings])


if __name__ == "__main__":
    main()
