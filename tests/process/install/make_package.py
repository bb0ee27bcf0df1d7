"""Makes the Debian package that other tests install."""

import shutil
import unittest

from harness import BUILD, PACKAGES, built_package, main, require_programs, run


class MakePackage(unittest.TestCase):
    def test_cpack_makes_a_package(self) -> None:
        shutil.rmtree(PACKAGES, ignore_errors=True)
        require_programs("dpkg-shlibdeps", "file")
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", PACKAGES)
        self.assertIn("Package: trihop\n", run("dpkg-deb", "--field", built_package()))


if __name__ == "__main__":
    main()
