# Answers factorcount's requests until its input ends. wire.py describes the format.
# Nothing here is global, so a user's code cannot overwrite it.
local({
  NULL_KIND <- 0L
  NUMBERS <- 1L
  LOGICALS <- 2L
  STRINGS <- 3L
  LIST <- 4L

  # Replies have a pipe of their own, since a user's code may print.
  requests <- file("stdin", "rb")
  replies <- file(commandArgs(trailingOnly = TRUE)[1], "wb", raw = TRUE)
  files <- new.env()  # the environment of each loaded file

  read_integers <- function(n) readBin(requests, "integer", n)
  write_integers <- function(...) writeBin(as.integer(c(...)), replies)

  read_string <- function(...) {
    text <- rawToChar(readBin(requests, "raw", read_integers(1)))
    Encoding(text) <- "UTF-8"
    text
  }

  receive <- function(...) {
    head <- read_integers(2)
    if (length(head) < 2) quit(save = "no")
    kind <- head[1]
    n <- head[2]
    if (kind == NULL_KIND) return(NULL)
    if (kind == STRINGS) return(vapply(seq_len(n), read_string, ""))
    if (kind == LIST) {
      labels <- receive()
      items <- lapply(seq_len(n), receive)
      if (length(labels)) names(items) <- labels
      return(items)
    }
    shape <- read_integers(read_integers(1))
    value <- readBin(requests, "double", n)
    if (kind == LOGICALS) value <- as.logical(value)
    if (length(shape)) dim(value) <- shape
    value
  }

  send <- function(value) {
    if (is.data.frame(value) && nrow(value) > 1) value <- as.matrix(value)
    if (is.list(value)) {
      write_integers(LIST, length(value))
      send(as.character(names(value)))
      for (item in unclass(value)) send(item)
    } else if (is.numeric(value) || is.logical(value)) {
      write_integers(NUMBERS, length(value), length(dim(value)), dim(value))
      writeBin(as.double(value), replies)
    } else if (is.character(value)) {
      write_integers(STRINGS, length(value))
      for (text in value) {
        bytes <- charToRaw(enc2utf8(text))
        write_integers(length(bytes))
        writeBin(bytes, replies)
      }
    } else {
      write_integers(NULL_KIND, 0)
    }
  }

  # Every name and string in an expression, since do.call("f") and get("f") use f too.
  mentioned <- function(expression) {
    if (is.name(expression) || is.character(expression)) return(as.character(expression))
    if (is.call(expression) || is.pairlist(expression)) {
      return(unlist(lapply(as.list(expression), mentioned), use.names = FALSE))
    }
    character()
  }

  # The function that a statement defines, or "" for any other statement.
  defined <- function(statement) {
    is_call_of <- function(x, names) is.call(x) && deparse(x[[1]])[1] %in% names
    is_definition <- is_call_of(statement, c("<-", "=")) && is.name(statement[[2]]) &&
      is_call_of(statement[[3]], "function")
    if (is_definition) as.character(statement[[2]]) else ""
  }

  # The statements, without the functions that `name` cannot reach; and the files that they source.
  used_code <- function(statements, name, read = character()) {
    names <- vapply(statements, defined, "")
    kept <- names %in% c("", name)
    repeat {
      used <- unique(unlist(lapply(statements[kept], mentioned)))
      sourced <- unique(grep("\\.[Rr]$", used, value = TRUE))
      sourced <- setdiff(sourced[file.exists(sourced)], read)
      others <- lapply(sourced, function(file) as.list(parse(file, keep.source = FALSE)))
      if (length(sourced)) {
        return(used_code(c(statements, unlist(others)), name, c(read, sourced)))
      }
      # A method such as print.fit is reached through its generic, and paste() can build any name.
      reached <- names %in% used | grepl(".", names, fixed = TRUE) |
        any(c("get", "get0", "mget", "eval", "match.fun", "do.call") %in% used)
      if (!any(reached & !kept)) break
      kept <- kept | reached
    }
    unlist(lapply(statements[kept], deparse, control = "digits17"))
  }

  in_folder <- function(folder, work) {
    if (dir.exists(folder)) {
      before <- setwd(folder)
      on.exit(setwd(before))
    }
    work
  }

  operations <- list(
    load = function(key, source, folder) {
      statements <- as.list(parse(text = source, keep.source = FALSE, encoding = "UTF-8"))
      home <- new.env(parent = globalenv())
      # What the file sources stays in its own environment, apart from other files.
      home$source <- function(file, local = home, ...) base::source(file, local = local, ...)
      set.seed(0)
      in_folder(folder, for (statement in statements) eval(statement, home))
      files[[key]] <- list(home = home, statements = statements, folder = folder)
      NULL
    },
    describe = function(key, name) {
      file <- files[[key]]
      functions <- Filter(function(n) is.function(file$home[[n]]), setdiff(ls(file$home), "source"))
      if (!name %in% functions) return(list(functions = as.character(functions)))
      parameters <- as.list(formals(file$home[[name]]))
      parameters <- parameters[names(parameters) != "..."]
      has_no_default <- vapply(parameters, identical, TRUE, quote(expr = ))
      list(
        functions = functions,
        parameters = as.character(names(parameters)),
        required = as.character(names(parameters)[has_no_default]),
        code = c(R.version.string, in_folder(file$folder, used_code(file$statements, name)))
      )
    },
    call = function(key, name, seed, arguments) {
      set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
      # By name, so that substitute() and error messages do not spell out a whole panel.
      symbols <- sapply(names(arguments), as.name, simplify = FALSE)
      caller <- list2env(arguments, parent = emptyenv())
      result <- eval(as.call(c(files[[key]]$home[[name]], symbols)), caller)
      if (inherits(result, "htest")) return(list(p_value = result$p.value))
      if (is.atomic(result) && length(result) > 1 && length(names(result))) return(as.list(result))
      result
    }
  )

  repeat {
    request <- receive()
    reply <- tryCatch(
      list(value = suppressWarnings(do.call(operations[[request$operation]], request$arguments))),
      not_applicable = function(condition) list(undefined = conditionMessage(condition)),
      error = function(condition) list(error = conditionMessage(condition))
    )
    send(reply)
    flush(replies)
  }
})
