# Answers factorcount's requests until its input ends. wire.py describes the format.
# The user's file has the global environment, as under Rscript. Nothing here is in it, or sees it.
local(envir = new.env(parent = baseenv()), {
  NULL_KIND <- 0L
  NUMBERS <- 1L
  LOGICALS <- 2L
  STRINGS <- 3L
  LIST <- 4L
  FACTOR <- 5L
  DATA_FRAME <- 6L
  SERIALIZED <- 7L

  # Replies have a pipe of their own, since a user's code may print.
  requests <- file("stdin", "rb")
  replies <- file(commandArgs(trailingOnly = TRUE)[1], "wb", raw = TRUE)
  working_folder <- getwd()
  users_folder <- working_folder  # that of the user's file
  statements <- list()  # of the user's file
  written_names <- list()  # those that its code gives to values
  opened <- character()  # the files that were read since the last reply
  written <- character()  # and those that the code wrote itself
  reported <- character()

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
    if (kind == SERIALIZED) return(unserialize(readBin(requests, "raw", n)))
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

  # R numbers the rows that have no names from 1.
  send_names <- function(labels) {
    is_numbered <- identical(labels, as.character(seq_along(labels)))
    send(if (!is_numbered) labels)
  }

  send <- function(value) {
    if (is.raw(value)) {
      write_integers(SERIALIZED, length(value))
      writeBin(as.vector(value), replies)
    } else if (is.factor(value)) {
      write_integers(FACTOR, 0)
      send(as.character(value))
      send(levels(value))
    } else if (is.list(value)) {
      is_table <- is.data.frame(value) && nrow(value) > 1 && all(vapply(value, is.atomic, TRUE))
      if (is_table) {  # a column that is a matrix becomes several
        value <- do.call(data.frame, c(value, list(check.names = FALSE, row.names = rownames(value))))
      }
      write_integers(if (is_table) DATA_FRAME else LIST, length(value))
      send(as.character(names(value)))
      for (item in unclass(value)) send(item)
      if (is_table) send_names(rownames(value))
    } else if (is.double(value) || is.integer(value) || is.logical(value)) {
      write_integers(NUMBERS, length(value), length(dim(value)), dim(value))
      writeBin(as.double(value), replies)
      send_names(if (is.matrix(value)) rownames(value) else names(value))
      send_names(if (is.matrix(value)) colnames(value))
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

  # Every name and string in an expression.
  mentioned <- function(expression) {
    if (is.name(expression) || is.character(expression)) return(as.character(expression))
    if (is.call(expression) || is.pairlist(expression)) {
      return(unlist(lapply(as.list(expression), mentioned), use.names = FALSE))
    }
    character()
  }

  # Make one of R's own functions run `first` in its frame, before its body.
  precede <- function(name, home, first) {
    changed <- get(name, home)
    body(changed) <- call("{", first, body(changed))
    unlockBinding(name, home)
    assign(name, changed, home)
    lockBinding(name, home)
  }

  # A path is relative to the working folder, or if nothing is there, to the user's file.
  located <- function(path) {
    if (!is.character(path) || length(path) != 1 || file.exists(path)) return(path)
    beside <- file.path(users_folder, path)
    if (nzchar(path) && file.exists(beside)) beside else path
  }

  noted <- function(path, mode) {
    if (!is.character(path) || length(path) != 1) return(path)
    if (grepl("w|a[bt]?$", mode)) {
      written <<- c(written, in_full(path))
      return(path)
    }
    path <- located(path)
    if (file.exists(path)) opened <<- c(opened, in_full(path))
    path
  }

  # A link keeps its own name, under which a replication package must have the file.
  in_full <- function(path) {
    path <- path.expand(path)
    if (startsWith(path, "/")) path else file.path(getwd(), path)
  }

  # source(), read.csv(), readRDS() and load() all open their files with one of these two.
  watch_files <- function() {
    for (name in c("file", "gzfile")) {
      precede(name, baseenv(), bquote(description <- .(noted)(description, open)))
    }
    for (name in c("source", "sys.source")) {
      precede(name, baseenv(), bquote(if (!missing(file)) file <- .(located)(file)))
    }
    precede("list.files", baseenv(), bquote(path <- .(located)(path)))
  }

  # The processes that mclapply() forks would otherwise seed themselves from the clock.
  seed_forks <- function() {
    options(mc.cores = 1)
    next_seed <- 0
    draw <- function() if (RNGkind()[1] != "L'Ecuyer-CMRG") next_seed <<- sample.int(1e9, 1)
    use <- function() if (RNGkind()[1] != "L'Ecuyer-CMRG") set.seed(next_seed)
    precede("mc.advance.stream", asNamespace("parallel"), bquote(.(draw)()))
    precede("mc.set.stream", asNamespace("parallel"), bquote(on.exit(.(use)())))
  }

  # The names that an expression gives to values: `all` of them, and those of a `lone` value.
  names_written <- function(expression) {
    if (!is.call(expression) && !is.pairlist(expression)) return(NULL)
    parts <- as.list(expression)
    head <- if (is.call(expression)) deparse(parts[[1]])[1] else ""
    sets_names <- head %in% c("setNames", "stats::setNames", "structure") ||
      (head %in% c("<-", "=") && identical(mentioned(parts[[2]])[1], "names"))
    own <- NULL
    if (head == "c") own <- names(parts)[-1]
    if (sets_names) own <- unlist(Filter(is.character, parts))
    own <- as.character(own)
    names(own) <- rep(if (length(own) == 1) "lone" else "several", length(own))
    c(own, unlist(unname(lapply(parts, names_written))))
  }

  # A vector's values by name. R calls the one of c(p_value = c(X = 0.3)) "p_value.X".
  by_name <- function(values) {
    labels <- names(values)
    for (outer in written_names[nzchar(written_names)]) {
      joined <- startsWith(labels, paste0(outer, ".")) & !labels %in% written_names
      if (sum(joined) == 1) labels[joined] <- outer
    }
    # which.max() keeps the name of a column, and that does not make a count an output of that name.
    is_meant <- labels %in% written_names[names(written_names) == "lone"] | grepl("p[._]value$", labels)
    if (length(values) == 1 && !is_meant) return(unname(values))
    structure(as.list(values), names = labels)
  }

  # Outputs or truths, with a list for whatever has names. R writes p.value for p_value.
  as_outputs <- function(result) {
    if (inherits(result, "htest")) return(list(p_value = result$p.value))
    if (is.atomic(result) && length(names(result))) result <- by_name(result)
    if (is.list(result) && length(names(result))) names(result) <- chartr(".", "_", names(result))
    result
  }

  called <- function(name, seed, values, arguments, of_panel = NULL) {
    if (length(of_panel)) attributes(arguments$panel) <- of_panel
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
    # By name, so that substitute() and error messages do not spell out a whole panel.
    symbols <- sapply(names(arguments), as.name, simplify = FALSE)
    caller <- list2env(arguments, parent = globalenv())
    eval(as.call(c(get(name, globalenv()), unname(values), symbols)), caller)
  }

  is_constant <- function(default) {
    is_negative <- is.call(default) && identical(default[[1]], as.name("-")) && length(default) == 2
    is.numeric(if (is_negative) default[[2]] else default) || is.character(default)
  }

  run_file <- function() {
    set.seed(0)
    for (statement in statements) eval(statement, globalenv())
  }

  operations <- list(
    load = function(text, beside) {
      statements <<- as.list(parse(text = text, keep.source = FALSE, encoding = "UTF-8"))
      users_folder <<- beside
      seed_forks()
      watch_files()
      # A package's own reader is not watched, and may have been given a path beside the file.
      tryCatch(run_file(), error = function(first) {
        tryCatch({ setwd(beside); run_file() }, error = function(second) stop(first))
        setwd(working_folder)
      })
      working_folder <<- getwd()
      functions <- Filter(is.function, mget(ls(globalenv()), globalenv()))
      written_names <<- c(character(), unlist(unname(lapply(functions, function(f) names_written(body(f))))))
      NULL
    },
    describe = function(name) {
      functions <- Filter(function(n) is.function(get(n, globalenv())), ls(globalenv()))
      if (!name %in% functions) return(list(functions = as.character(functions)))
      parameters <- as.list(formals(get(name, globalenv())))
      has_no_default <- vapply(parameters, identical, TRUE, quote(expr = ))
      list(
        parameters = as.character(names(parameters)),
        required = as.character(names(parameters)[has_no_default]),
        defaults = lapply(Filter(is_constant, parameters[!has_no_default]), function(own) eval(own, baseenv())),
        version = paste(R.version$major, R.version$minor, sep = ".")
      )
    },
    call = function(...) as_outputs(called(...)),
    generate = function(...) {
      result <- called(...)
      if (!is.list(result) || is.data.frame(result) || length(result) < 2) return(list(value = result))
      parts <- c("panel", "truths", "data")
      if (length(names(result)) && all(names(result) %in% parts)) {
        result <- result[intersect(parts, names(result))]
      }
      if (is.data.frame(result[[1]])) result[[1]] <- as.matrix(result[[1]])
      result[[2]] <- as_outputs(result[[2]])
      # A data frame or a named vector may hold the further data themselves.
      if (length(result) == 3 && length(names(result[[3]]))) result[[3]] <- as.list(result[[3]])
      saved <- function(part) if (is.list(part)) lapply(part, serialize, NULL)
      originals <- list(
        panel = serialize(attributes(result[[1]]), NULL),
        truths = saved(result[[2]]),
        data = if (length(result) == 3) saved(result[[3]])
      )
      list(value = unname(result), originals = originals)
    }
  )

  answer <- function(request) {
    warned <- character()
    keep <- function(condition) {
      if (getOption("warn") >= 2) return()  # the user has asked for an error
      if (!length(warned)) warned <<- conditionMessage(condition)
      tryInvokeRestart("muffleWarning")
    }
    reply <- tryCatch(
      list(value = withCallingHandlers(
        do.call(operations[[request$operation]], request$arguments),
        warning = keep
      )),
      not_applicable = function(condition) list(undefined = conditionMessage(condition)),
      error = function(condition) list(error = conditionMessage(condition))
    )
    setwd(working_folder)
    of_r <- normalizePath(c(R.home(), .libPaths(), tempdir()))
    is_users <- function(path) !any(startsWith(normalizePath(path, mustWork = FALSE), of_r))
    news <- lapply(list(files = opened, written = written), function(paths) {
      Filter(is_users, setdiff(paths, reported))
    })
    reported <<- c(reported, unlist(news))
    opened <<- written <<- character()
    c(reply, list(warning = warned), news)
  }

  repeat {
    request <- receive()
    send(answer(request))
    flush(replies)
  }
})
