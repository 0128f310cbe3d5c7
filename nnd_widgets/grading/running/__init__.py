"""Running students' notebooks, each in a process of its own, and hearing the answers they give.

    the grader's process    parallel -> evidence -> runner -> launchers
    the sandbox, if any     forking (Linux) or keeper (anywhere) -> cells -> shell

Start with runner.py and cells.py, which are the two ends of one conversation.
"""
