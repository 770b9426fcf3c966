%% The registered names of actors and supervisors: which are allowed, and the errors about them.
-module(beamtalk_process_name).

-export([if_allowed/4, look_up/3, refuse/4]).

%% The Result of `Body`, if a program may register `Name`.
-spec if_allowed(beamtalk_class:t(), atom(), term(), fun(() -> {ok | error, term()})) ->
    beamtalk_result:t().
if_allowed(Owner, Selector, Name, Body) ->
    beamtalk_result:from_tagged_tuple(
        case not is_atom(Name) orelse lists:member(Name, [nil, true, false, undefined]) of
            true -> {error, beamtalk_error:type_error('Actor', Selector, <<"a Symbol">>, Name)};
            false ->
                case is_reserved(Name) of
                    true -> refuse(reserved_name, Owner, Selector, Name);
                    false -> Body()
                end
        end
    ).

is_reserved(Name) ->
    lists:prefix("beamtalk_", atom_to_list(Name)) orelse
        lists:member(Name, [
            application_controller, code_server, erl_prim_loader, erl_signal_server, error_logger,
            erts_code_purger, file_server_2, global_group, global_name_server, inet_db, init,
            kernel_refc, kernel_safe_sup, kernel_sup, logger, logger_handler_watcher, logger_proxy,
            logger_std_h_default, logger_sup, net_kernel, net_sup, rex, socket_registry,
            standard_error, standard_error_sup, standard_error_writer, user, user_drv,
            user_drv_reader, user_drv_writer
        ]).

-spec refuse(atom(), beamtalk_class:t(), atom(), atom()) -> {error, beamtalk_error:error()}.
refuse(Kind, Owner, Selector, Name) ->
    Class = beamtalk_class:name(Owner),
    Why =
        case Kind of
            name_registered -> " is taken, or this actor already has a name";
            actor_dead -> " cannot go to an actor that has stopped";
            reserved_name -> " is reserved for the system";
            name_not_registered -> " is not registered";
            wrong_class -> [" does not belong to a ", atom_to_binary(Class)]
        end,
    Message = ["The name #", atom_to_binary(Name), Why],
    {error, beamtalk_error:with_message(beamtalk_error:new(Kind, Class, Selector), Message)}.

%% The Result of `named:`. `Find` lists the object that has a name, if there is one.
-spec look_up(beamtalk_class:t(), term(), fun((atom()) -> [term()])) -> beamtalk_result:t().
look_up(Class, Name, _Find) when not is_atom(Name) ->
    Owner = beamtalk_class:name(Class),
    beamtalk_result:error(beamtalk_error:type_error(Owner, 'named:', <<"a Symbol">>, Name));
look_up(Class, Name, Find) ->
    Found = [Object || Object <- Find(Name), beamtalk_object:'isKindOf:'(Object, Class)],
    beamtalk_result:from_tagged_tuple(
        case {whereis(Name), Found} of
            {_, [Object]} -> {ok, Object};
            {undefined, []} -> refuse(name_not_registered, Class, 'named:', Name);
            {_, []} -> refuse(wrong_class, Class, 'named:', Name)
        end
    ).
