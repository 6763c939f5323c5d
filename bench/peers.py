"""The programs that Angel is set against, from Debian's packages, each on loopback with a folder of its own."""

import json
import os
import pwd
import shutil
import socket
import subprocess
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nodes import require

PASSWORD = "benchmark"
APACHE_MODULES = ["mpm_event", "authz_core", "dav", "dav_fs"]


def program(name: str, package: str) -> str:
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    require(found is not None, f"{name} is missing: apt-get install {package}")
    return str(found)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def wait_for(condition: Callable[[], object], what: str, patience: float = 600) -> None:
    deadline = time.monotonic() + patience
    while not condition():
        require(time.monotonic() < deadline, f"waited {patience} s for {what}")
        time.sleep(0.1)


@contextmanager
def listening(command: list[str], port: int) -> Iterator[int]:
    """Runs a server, and gives its process id once the port answers."""

    def answers() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True) as server:
        try:
            wait_for(answers, command[0], 30)
            yield server.pid
        finally:
            server.terminate()


@contextmanager
def rclone(folder: Path) -> Iterator[tuple[str, int]]:
    """WebDAV on an encrypted remote: its address and process id."""
    command = [program("rclone", "rclone"), "--config", ""]
    secret = subprocess.check_output([*command, "obscure", PASSWORD], text=True).strip()
    port = free_port()
    folder.mkdir()
    remote = f":crypt,remote='{folder}',password='{secret}':"
    with listening([*command, "serve", "webdav", "--addr", f"127.0.0.1:{port}", remote], port) as pid:
        yield f"http://127.0.0.1:{port}/", pid


@contextmanager
def apache(folder: Path) -> Iterator[tuple[str, int]]:
    """WebDAV without encryption: its address and process id."""
    (folder / "files").mkdir(parents=True)
    # Apache does not serve as root.
    user = pwd.getpwnam("nobody") if os.getuid() == 0 else pwd.getpwuid(os.getuid())
    folder.parent.chmod(0o711)
    for path in folder, folder / "files":
        os.chown(path, user.pw_uid, user.pw_gid)
    port = free_port()
    modules = "\n".join(f"LoadModule {name}_module /usr/lib/apache2/modules/mod_{name}.so" for name in APACHE_MODULES)
    (folder / "httpd.conf").write_text(f"""{modules}
        ServerName localhost
        Listen 127.0.0.1:{port}
        User #{user.pw_uid}
        Group #{user.pw_gid}
        PidFile pid
        ErrorLog errors
        DavLockDB locks
        DocumentRoot files
        LimitRequestBody 0
        MaxKeepAliveRequests 0
        <Directory {folder}/files>
            Dav On
            Require all granted
        </Directory>
        """)
    with listening([program("apache2", "apache2-bin"), "-d", str(folder), "-f", "httpd.conf", "-DFOREGROUND"], port) as pid:
        yield f"http://127.0.0.1:{port}/", pid


class Syncthing:
    """One device that talks to nobody but the peer it is given."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self.binary = program("syncthing", "syncthing")
        self.gui, self.port = free_port(), free_port()
        subprocess.run([self.binary, "generate", f"--home={home}", "--no-default-folder", "--skip-port-probing"], check=True, capture_output=True)
        self.id = subprocess.check_output([self.binary, "serve", f"--home={home}", "--device-id"], text=True).strip()
        self.folder = home / "folder"
        (self.folder / ".stfolder").mkdir(parents=True)

    @contextmanager
    def serving(self, peer: "Syncthing", trusted: bool) -> Iterator[None]:
        (self.home / "config.xml").write_text(f"""<configuration version="36">
            <folder id="f" path="{self.folder}" type="{"sendreceive" if trusted else "receiveencrypted"}" rescanIntervalS="0" fsWatcherEnabled="false">
                <device id="{self.id}"/>
                <device id="{peer.id}"><encryptionPassword>{PASSWORD if trusted else ""}</encryptionPassword></device>
            </folder>
            <device id="{self.id}"/>
            <device id="{peer.id}"><address>tcp://127.0.0.1:{peer.port}</address></device>
            <gui enabled="true"><address>127.0.0.1:{self.gui}</address><apikey>{PASSWORD}</apikey></gui>
            <options>
                <listenAddress>tcp://127.0.0.1:{self.port}</listenAddress>
                <globalAnnounceEnabled>false</globalAnnounceEnabled><localAnnounceEnabled>false</localAnnounceEnabled>
                <relaysEnabled>false</relaysEnabled><natEnabled>false</natEnabled><stunKeepaliveStartS>0</stunKeepaliveStartS>
                <urAccepted>-1</urAccepted><crashReportingEnabled>false</crashReportingEnabled>
                <autoUpgradeIntervalH>0</autoUpgradeIntervalH><setLowPriority>false</setLowPriority>
            </options>
            </configuration>""")
        with listening([self.binary, "serve", f"--home={self.home}", "--no-browser", "--no-restart", "--no-upgrade"], self.gui):
            yield

    def ask(self, route: str, method: str = "GET") -> Any:
        request = urllib.request.Request(f"http://127.0.0.1:{self.gui}/rest/{route}", headers={"X-API-Key": PASSWORD}, method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
            return json.loads(response.read() or "null")
