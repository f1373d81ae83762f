"""Print the command for the amplitude in brackets that takes longest in a seeded sample.

python benchmarks/slowest.py N [massive]
"""

import sys
import time
from random import Random

from chy_symbolic import Process

SAMPLES_PER_PROCESS = 40


def timed_commands(n: int, massive: bool):
    generator = Random(n)
    for pairs in range(massive, n // 2 + 1):
        process, count = Process(n, pairs), 0
        while count < SAMPLES_PER_PROCESS:
            word = process.word(generator.sample(range(1, n + 1), n))
            signs = "".join(generator.choices("+-", k=n))
            is_conserved = all(signs[k] != signs[-1 - k] for k in range(pairs))
            is_long = massive or (is_conserved and signs.count("+") == n // 2)
            if is_long and not process.is_crossed(word):
                start, count = time.perf_counter(), count + 1
                process.amplitude(word, signs, massive=massive).export()
                command = f"chy amplitude {word} -q {pairs} --helicities {signs}"
                yield time.perf_counter() - start, command + " --massive" * massive


if __name__ == "__main__":
    print(max(timed_commands(int(sys.argv[1]), "massive" in sys.argv))[1])
