import json
import sys
from pathlib import Path

from tests import checker

if len(sys.argv) != 3:
    sys.exit(checker.__doc__)
found = checker.faults(*(json.loads(Path(name).read_text(encoding="utf-8")) for name in sys.argv[1:]))
print("\n".join(found) or "valid")
sys.exit(bool(found))
