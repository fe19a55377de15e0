"""The HTTP service: app factory, problem documents, access control and routers."""
