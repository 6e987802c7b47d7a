/* Installs the pack in each way, and learns with it outside the checkout. Each test compiles the core. */
:- use_module(library(filesex)).
:- use_module(library(readutil)).
:- use_module('../support/problem_files').
:- use_module('../support/shell').

% Cargo's dependencies are built once for all these tests, and apart from the checkout's own build.
:- project_file('target/packs', Target), setenv('CARGO_TARGET_DIR', Target).
:- setenv('CARGO_PROFILE_RELEASE_OPT_LEVEL', 0), setenv('CARGO_PROFILE_RELEASE_LTO', off).

:- begin_tests(pack).

% Home holds the archive, its files in `ferrogol`, and a problem. No space is in its path, because
% pack_install takes a directory only as a URL.
with_release(Home, Archive, Source, Goal) :-
    tmp_file(pack, Home),
    setup_call_cleanup(make_directory(Home),
                       ( unpack_release(Home, Archive, Source), once(Goal) ),
                       delete_directory_and_contents(Home)).

unpack_release(Home, Archive, Source) :-
    project_file('.', Root),
    shell_output([make, dist], [cwd(Root)], 0, _),
    project_file('pack.pl', Pack),
    read_file_to_terms(Pack, Terms, []),
    memberchk(version(Version), Terms),
    format(atom(Archive), "~w/dist/ferrogol-~w.tgz", [Root, Version]),
    directory_file_path(Home, ferrogol, Source),
    shell_output([mkdir, ferrogol, packs], [cwd(Home)], 0, _),
    shell_output([tar, '-xzf', Archive, '--strip-components=1'], [cwd(Source)], 0, _),
    shell_output([cp, '-R', 'ferrogol/examples/trains', trains], [cwd(Home)], 0, _).

% With no server set, nothing is asked of the public one or reported to it.
prove(Home, Goal) :-
    directory_file_path(Home, packs, Packs),
    format(atom(Text), "use_module(library(prolog_pack)), set_setting(prolog_pack:server, ''), attach_packs(~q), ~k",
           [Packs, Goal]),
    shell_output([swipl, '--on-error=status', '-g', Text, '-t', halt], [cwd(Home)], 0, _).

install(Home, Spec, Options) :-
    directory_file_path(Home, packs, Packs),
    prove(Home, pack_install(Spec, [interactive(false), inquiry(false), register(false),
                                    package_directory(Packs), pack_directory(Packs)|Options])).

learns(Home) :-
    prove(Home, ( use_module(library(ferrogol/learn)),
                  load_problem('trains/trains', Problem),
                  learn(Problem, [(eastbound(_) :- has_car(_, _), short(_), closed(_))]) )),
    shell_output(['packs/ferrogol/ferrogol', learn, 'trains/trains'], [cwd(Home)], 0, Output),
    has_text(Output, ["closed(B)"]),
    \+ sub_string(Output, _, _, _, "Warning").

test(the_archive_holds_no_build) :-
    with_release(_, Archive, _, shell_output([tar, '-tzf', Archive], 0, Listing)),
    has_text(Listing, ["/pack.pl\n", "/LICENSE\n", "/Cargo.lock\n"]),
    forall(member(Built, [".so\n", ".dylib\n", ".qlf\n", "/target/"]), \+ sub_string(Listing, _, _, _, Built)).

test(from_a_directory) :-
    with_release(Home, _, Source, ( uri_file_name(URL, Source), install(Home, URL, []), learns(Home) )).

test(from_the_archive_and_rebuilt) :-
    with_release(Home, Archive, _,
                 ( install(Home, Archive, []),
                   learns(Home),
                   directory_file_path(Home, 'packs/ferrogol/lib', Built),
                   delete_directory_and_contents(Built),
                   prove(Home, pack_rebuild(ferrogol)),
                   learns(Home) )).

test(from_git) :-
    with_release(Home, _, Source,
                 ( forall(member(Words, [[init], [add, '.'], [commit, '-m', 'Release']]),
                          shell_output([git, '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid',
                                        '-c', 'commit.gpgsign=false'|Words],
                                       [cwd(Source)], 0, _)),
                   install(Home, ferrogol, [pack(ferrogol), git(true), url(Source)]),
                   learns(Home) )).

:- end_tests(pack).
