"""The examples of docs/orm.md, with the real Django and Alembic. tests/shell/orm runs this."""

import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

import django.conf
import sqlalchemy
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from django.core.exceptions import ValidationError
from django.core.management import call_command

DJANGO, SQLALCHEMY = re.findall(r"```python\n(.*?)```", Path("docs/orm.md").read_text(), re.DOTALL)


class Django(unittest.TestCase):
    def test_a_wrong_or_repeated_number_fails_validation(self):
        app = Path(os.environ["LUHN_SCRATCH"], "funds")
        app.mkdir()
        (app / "__init__.py").touch()
        swedish = DJANGO.replace('Value("isin")', 'Value("se_personnummer")').replace("Fund", "Person")
        (app / "models.py").write_text(DJANGO + swedish.replace('_isin"', '_number"'))
        sys.path.insert(0, str(app.parent))
        subprocess.run(["createdb", "django"], check=True)
        database = {"ENGINE": "django.db.backends.postgresql", "NAME": "django"}
        django.conf.settings.configure(
            INSTALLED_APPS=["funds"], DATABASES={"default": database}, DEFAULT_AUTO_FIELD="django.db.models.AutoField"
        )
        django.setup()
        call_command("makemigrations", "funds", verbosity=0)
        migration = app / "migrations/0001_initial.py"
        steps = migration.read_text().replace("operations = [", "operations = [CreateExtension('luhn'),")
        migration.write_text("from django.contrib.postgres.operations import CreateExtension\n" + steps)
        call_command("migrate", verbosity=0)
        # This exits if the model seems to have changed.
        call_command("makemigrations", "funds", check_changes=True, verbosity=0)

        from funds.models import Fund, Person

        fund = Fund(typed="us-037833100-5")
        fund.full_clean()
        fund.save()
        self.assertEqual(Fund.objects.get().isin, "US0378331005")
        for typed, message in [("US0378331006", "no ISIN"), ("x", "no ISIN"), ("US 0378331005", "already exists")]:
            with self.assertRaisesRegex(ValidationError, message):
                Fund(typed=typed).full_clean()
        # It is valid, but has no form without a century.
        Person(typed="19890102-9903").full_clean()
        with self.assertRaisesRegex(ValidationError, "no ISIN"):
            Person(typed="890102-9903").full_clean()


class Alembic(unittest.TestCase):
    def changes(self, example):
        """What Alembic would migrate just after the table was made."""
        names = {}
        exec(example, names)
        with sqlalchemy.create_engine("postgresql+psycopg://").connect() as connection:
            names["metadata"].create_all(connection)
            insert = names["accounts"].insert().returning(names["accounts"].c.number)
            self.assertEqual(connection.scalar(insert), "7712344949")
            context = MigrationContext.configure(connection, opts={"compare_server_default": True})
            return compare_metadata(context, names["metadata"])

    def test_the_default_is_not_taken_for_a_change(self):
        self.assertEqual(self.changes(SQLALCHEMY), [])

    def test_another_spelling_of_it_is(self):
        changes = self.changes(SQLALCHEMY.replace("(42)::bigint", "seed => 42"))
        self.assertEqual([change[0][0] for change in changes], ["modify_default"])


if __name__ == "__main__":
    unittest.main()
