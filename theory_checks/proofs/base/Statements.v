(** Every finite MDP is an instance of the general setting, and the notions are the usual ones. *)
From PZRL Require Export base.Discrete.

Definition finite_mdps_are_covered : Prop :=
  forall (T A : Type) (i : inhabited T) (states : list T) (p : T -> A -> T -> R) (r : T -> A -> R),
  NoDup states -> (forall s, In s states) ->
  (forall s a, distribution states (p s a)) -> (forall s a, 0 <= r s a <= 1) ->
  let X := discrete T i in
  (exists M : mdp X A,
     transition M = (fun s a => weighted states (p s a)) /\ reward M = r /\
     forall phi, is_kernel (chain M phi)) /\
  (forall f : X -> R, observable f) /\
  (forall w, distribution states w -> @is_law X (weighted states w)) /\
  (forall mu : functional X, is_law mu ->
     exists w, distribution states w /\ forall f, mu f = weighted states w f) /\
  (forall u v, distribution states u -> distribution states v ->
     @tv X (weighted states u) (weighted states v) = sum_over states (fun s => Rabs (u s - v s))).
