<?xml version="1.0"?>
<!-- A pole on a cart. The pole stands upright at zero. -->
<robot name="cart">
  <link name="rail">
    <visual><origin xyz="0 0 -0.08"/><geometry><box size="3 0.05 0.03"/></geometry></visual>
  </link>
  <link name="cart">
    <inertial><mass value="1"/><inertia ixx="0.003" iyy="0.009" izz="0.01"/></inertial>
    <visual><geometry><box size="0.3 0.15 0.12"/></geometry></visual>
  </link>
  <link name="pole">
    <inertial><origin xyz="0 0 0.4"/><mass value="0.2"/><inertia ixx="0.011" iyy="0.011" izz="0.0001"/></inertial>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.02" length="0.8"/></geometry></visual>
  </link>
  <joint name="slide" type="prismatic"><parent link="rail"/><child link="cart"/><axis xyz="1 0 0"/></joint>
  <joint name="hinge" type="continuous">
    <parent link="cart"/><child link="pole"/><origin xyz="0 -0.1 0"/><axis xyz="0 1 0"/><dynamics damping="0.002"/>
  </joint>
</robot>
