(** Under Assumption 4.3 a density varies by at most d_S C_p times the distance in the sup norm:
    the mean value theorem, one coordinate at a time. *)
From PZRL Require Export ergodic.Converse model_based.Statements.

Lemma along_an_axis c g a b e : slope_at_most c g -> 0 <= a <= 1 -> 0 <= b <= 1 ->
  Rabs (a - b) <= e -> g a - g b <= c * e.
Proof.
  intros [Cont Der] Ha Hb near%abs_le.
  assert (C0 : 0 <= c) by (destruct (Der (1/2)) as (l & _ & L); [|pose proof (Rabs_pos l)]; lra).
  assert (H : forall u v, 0 <= u -> u < v -> v <= 1 ->
    - c * (v - u) <= g v - g u <= c * (v - u)).
  { intros u v U UV V.
    assert (D : forall t, u < t < v -> derivable_pt g t).
    { intros t T. exists (sup (derivable_pt_lim g t)). destruct (Der t) as (l & L & _); [lra|].
      rewrite (sup_single _ l); auto. intros y Y. exact (uniqueness_limite _ _ _ _ Y L). }
    destruct (MVT g id u v D (fun t _ => derivable_pt_id t) UV) as (t & T & E).
    - intros; apply Cont; lra.
    - intros; apply derivable_continuous_pt, derivable_pt_id.
    - destruct (Der t) as (l & L & B); [lra|]. apply abs_le in B.
      rewrite derive_pt_id, (derive_pt_eq_0 _ _ l _ L) in E. unfold id in E. nra. }
  destruct (Rtotal_order a b) as [L | [-> | L]];
    [specialize (H a b) | | specialize (H b a)]; nra.
Qed.

Lemma densities_near e x y : Forall2 (fun a b => Rabs (a - b) <= e) x y -> in_cube x -> in_cube y ->
  forall c F, derivatives_at_most (length x) c F -> F x - F y <= INR (length x) * (c * e).
Proof.
  induction 1 as [|a b x y near rest IH]; [simpl; intros; lra|].
  intros [Ha Hx]%Forall_cons_iff [Hb Hy]%Forall_cons_iff c F H.
  assert (F (a :: x) - F (b :: x) <= c * e).
  { destruct (H nil x) as (g & G & E); [constructor | auto | auto |]. simpl in E.
    rewrite !E by auto. now apply along_an_axis. }
  enough (F (b :: x) - F (b :: y) <= INR (length x) * (c * e))
    by (cbn [length]; rewrite S_INR; lra).
  apply (IH Hx Hy c (fun l => F (b :: l))). intros before after B A L.
  apply (H (b :: before) after); [now constructor | auto | simpl; lia].
Qed.

Lemma bounded_derivatives : forall d c F, derivatives_at_most d c F ->
  forall x y, in_cube x -> in_cube y -> length x = d -> length y = d -> F x - F y <= INR d * c.
Proof.
  intros d c F H x y Hx Hy <- same. rewrite <- (Rmult_1_r c). apply densities_near; auto.
  clear H. revert y Hy same. induction Hx; intros y [] same; try discriminate; constructor; auto.
  apply abs_le. lra.
Qed.

Lemma affine_derivatives a b c : - c <= b <= c -> derivatives_at_most 1 c (fun x => a + b * hd 0 x).
Proof.
  intros B [|] after _ _ L; [|discriminate]. exists (fun t => a + b * t). split; [|reflexivity].
  assert (D : forall t, derivable_pt_lim (fun t => a + b * t) t (0 + b * 1)) by exact (fun t =>
    derivable_pt_lim_plus _ _ t _ _ (derivable_pt_lim_const a t)
      (derivable_pt_lim_scal id b t 1 (derivable_pt_lim_id t))).
  split; intros t _; [apply derivable_continuous_pt|]; exists (0 + b * 1); [apply D|].
  split; [apply D | apply abs_le; lra].
Qed.
