"""The directory with sign-in, in this process. A write is applied only when a test says so."""

from contextlib import closing, contextmanager
from urllib.parse import parse_qs, urlsplit

from fastapi.testclient import TestClient

from vouchrank.actions.invite import invite
from vouchrank.actions.people import writing
from vouchrank.actions.vouches import rank_vouches
from vouchrank.ranking.options import RankOptions
from vouchrank.web.app import create_app
from vouchrank.web.directory import Directory

READER = ("reader", "password of the tests")
STAFF = """member,name,mail,gone,team
ann,Ann Ahl,ann@example.org,,Data
bo,Bo Berg,bo@example.org,,Data
cy,Cy Cole,cy@example.org,,Web
di,Di Dahl,di@example.org,,Web
ed,Ed Eng,ed@example.org,2020-01-01,Web
"""
"""Invented people, of whom one has left."""
STAFF_FLAGS = ("--columns", "email=mail,left=gone", "--keep", "team")


class Site:
    def __init__(self, app):
        self._app = app

    def browser(self, **options):
        return TestClient(self._app, "http://localhost", follow_redirects=False, **options)

    def token(self, member):
        (link,) = invite([member], "http://localhost")["link"]
        return parse_qs(urlsplit(link).query)["token"][0]

    def signed_in(self, member):
        browser = self.browser()
        assert browser.post("/sign-in", data={"token": self.token(member)}).status_code == 303
        return browser

    def count(self):
        with writing("a test", 0, None) as writer:
            rank_vouches(writer, RankOptions())


@contextmanager
def site_with(services, sign_in):
    with closing(Directory(services.neo4j.login(), services.running_login)) as directory:
        yield Site(create_app(directory, READER[1], sign_in=sign_in))
