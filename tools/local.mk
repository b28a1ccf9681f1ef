include tools/formats/local.mk
