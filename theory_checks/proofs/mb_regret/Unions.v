(** What the two likely events share: unions over cells and over played policies. *)
From PZRL Require Export mb_regret.Lemmas model_free.Names.

Section Unions.
  Context {X : space} {next : trajectory X -> nat -> functional X} {T : nat} {s_0 : X}.
  Hypothesis next_law : forall w t, is_law (next w t).
  Notation chance := (chance_at_most next T s_0).

  Lemma chance_among {A} (l : list A) (E : A -> trajectory X -> Prop) p q :
    (forall a, In a l -> chance (E a) p) -> INR (length l) * p <= q ->
    chance (fun w => exists a, In a l /\ E a w) q.
  Proof.
    revert q. induction l as [|a l IH]; intros q each total.
    - apply chance_never; [auto | now intros w (a & [] & _) | simpl in total; lra].
    - eapply (chance_union _ next_law); [apply (each a); now left | apply IH, Rle_refl | |].
      + auto with datatypes.
      + intros w (b & [-> | ?] & ?); eauto.
      + cbn [length] in total. rewrite S_INR in total. lra.
  Qed.

  Lemma chance_below n (E : nat -> trajectory X -> Prop) p :
    (forall i, (i < n)%nat -> chance (E i) p) ->
    chance (fun w => exists i, (i < n)%nat /\ E i w) (INR n * p).
  Proof. rewrite <- sum_const. now apply chance_some. Qed.
End Unions.

(** A tail of exp(- n log(T / delta)) pays for a union over T^(n - 1) events, 12 times over. *)
Lemma tail_pays_for_union (k : mb_inputs) n : valid_mb k ->
  INR (horizon k) ^ n * exp (- (INR (S n) * ln (INR (horizon k) / delta k))) <= delta k / 12.
Proof.
  intros [_ _ _ HT%le_INR Hd _]. set (T := INR (horizon k)) in *. simpl in HT.
  rewrite Ropp_mult_distr_r, exp_multiple, exp_Ropp, exp_ln by (apply Rdiv_lt_0_compat; lra).
  replace (/ (T / delta k)) with (delta k / T) by (field; lra). cbn [pow].
  rewrite <- Rmult_assoc, (Rmult_comm (T ^ n)), Rmult_assoc, <- Rpow_mult_distr.
  replace (T * (delta k / T)) with (delta k) by (field; lra).
  assert (0 <= delta k / T <= delta k / 12) by (split; [apply le_div | apply div_le]; nra).
  pose proof (pow_le_1 (delta k) n ltac:(lra)). nra.
Qed.
