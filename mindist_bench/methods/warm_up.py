def compile_all():
    pass


def wait_for(stage):
    yield 0
