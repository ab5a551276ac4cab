(** The rewards, policies and sup metric that a trace's header describes. *)
From PZRL Require Export runs.Traces.
#[local] Open Scope Q_scope.

Definition larger (a b : Q) : Q := if Qle_bool a b then b else a.

Definition sup_over {S} (states : list S) (f : S -> Q) : Q := fold_right larger 0 (map f states).

(** A finite MDP with a tabular class. Each action has one coordinate. *)
Definition finite_world (rewards : list (list Q)) (places : list Q) (actions : list (list nat))
    (states : list nat) :=
  let action i s := nth s (nth (N.to_nat i) actions []) O in
  let place i s := nth (action i s) places 0 in
  {| State := nat;
     class_size := Pos.of_nat (length actions);
     reward_under i s := nth (action i s) (nth s rewards []) 0;
     separation i j := sup_over states (fun s => Qabs (place i s - place j s)) |}.

(** The affine function with these values at 0 and at 1. *)
Definition line (ends : Q * Q) (x : Q) : Q := fst ends + x * (snd ends - fst ends).

(** A mixture MDP on [0, 1] whose reward is affine in the state and in the action, with a square
    grid of affine policies. *)
Record mixture := {
  reward_at_0 : Q * Q; reward_at_1 : Q * Q; axis_points : positive; metric_states : list Q }.

(** The i-th policy, by its actions at 0 and at 1; and its L_phi. *)
Definition grid_policy (M : mixture) (i : N) : Q * Q :=
  let n := axis_points M in
  let point j := Z.of_N j # n - 1 in (point (i / Npos n)%N, point (i mod Npos n)%N).

Definition grid_slope (M : mixture) (i : N) : Q :=
  Qabs (snd (grid_policy M i) - fst (grid_policy M i)).

Definition mixture_world (M : mixture) : world :=
  let action i s := line (grid_policy M i) s in
  {| State := Q;
     class_size := axis_points M * axis_points M;
     reward_under i s := let a := action i s in line (line (reward_at_0 M) a, line (reward_at_1 M) a) s;
     separation i j := sup_over (metric_states M) (fun s => Qabs (action i s - action j s)) |}.
