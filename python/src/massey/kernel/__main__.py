"""Registers the kernel, or runs it for Jupyter."""

import argparse
import json
import sys
import tempfile
from pathlib import Path


def install(words: list[str]) -> None:
    from jupyter_client.kernelspec import KernelSpecManager

    parser = argparse.ArgumentParser(prog="python -m massey.kernel install")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--user", action="store_true", help="for this user only")
    place.add_argument("--sys-prefix", action="store_true", help="for this Python environment")
    place.add_argument("--prefix", help="below this folder")
    options = parser.parse_args(words)
    specification = {
        "argv": [sys.executable, "-m", "massey.kernel", "-f", "{connection_file}"],
        "display_name": "massey",
        "language": "massey",
        "metadata": {"debugger": False},
    }
    prefix = sys.prefix if options.sys_prefix else options.prefix
    with tempfile.TemporaryDirectory() as folder:
        # The permissions of the folder are copied, and other users must be able to read it.
        Path(folder).chmod(0o755)
        Path(folder, "kernel.json").write_text(json.dumps(specification, indent=1))
        try:
            path = KernelSpecManager().install_kernel_spec(folder, "massey", user=options.user, prefix=prefix)
        except PermissionError as error:
            sys.exit(f"{error}\nTry --user or --sys-prefix.")
    print(f"The kernel massey is in {path}")


def main() -> None:
    try:
        from ipykernel.kernelapp import IPKernelApp
    except ModuleNotFoundError:
        sys.exit("The kernel needs ipykernel: pip install ipykernel")
    from .protocol import MasseyKernel

    if sys.argv[1:2] == ["install"]:
        install(sys.argv[2:])
    else:
        IPKernelApp.launch_instance(kernel_class=MasseyKernel)


if __name__ == "__main__":
    main()
